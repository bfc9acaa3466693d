package io.startrail.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.cli.RepoSearch.Choice;
import io.startrail.cli.RepoSearch.Purpose;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RepoSearchTest {
  @TempDir Path home;
  private final Map<String, String> environment = new HashMap<>();
  private final Set<Path> running = new HashSet<>();

  @ParameterizedTest
  @EnumSource
  void ourVariableComesFirstAndThenIpfsPath(Purpose purpose) throws IOException {
    running.add(used(".startrail"));
    environment.put("IPFS_PATH", "~/new");
    assertThat(find(purpose)).isEqualTo(Choice.of(home.resolve("new")));
    environment.put("STARTRAIL_REPO", "~/named");
    assertThat(find(purpose)).isEqualTo(Choice.of(home.resolve("named")));
  }

  @ParameterizedTest
  @EnumSource
  void withNoneItSaysWhereItLooked(Purpose purpose) {
    assertThat(find(purpose).repo()).isEqualTo(home.resolve(".startrail"));
    assertThat(find(purpose).notFound())
        .contains(home + "/.startrail", home + "/.ipfs", home + "/services/*", "startrail init");
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "CHECK")
  void aKubosRepoIsPassedOver(Purpose purpose) throws IOException {
    kubos(".ipfs");
    assertThat(find(purpose).repo()).isEqualTo(home.resolve(".startrail"));
    environment.put("IPFS_PATH", kubos("elsewhere").toString());
    assertThat(find(purpose).repo()).isEqualTo(home.resolve(".startrail"));
    assertThat(find(purpose).note()).contains("elsewhere is Kubo's");
  }

  @Test
  void aKubosConfigIsCheckedWhileThereIsNoOther() throws IOException {
    Path kubos = kubos(".ipfs");
    assertThat(find(Purpose.CHECK).repo()).isEqualTo(kubos);
    Path own = withConfig(".startrail", "{ broken");
    assertThat(find(Purpose.CHECK).repo()).isEqualTo(own);
  }

  @Test
  void aKubosRepoThatWasMeantForStartrailStaysInUse() throws IOException {
    kubos(".ipfs");
    Path repo = withConfig(".ipfs", "{\"Startrail\": {}}");
    assertThat(find(Purpose.RUN)).isEqualTo(Choice.of(repo));
    withConfig(".ipfs", "{}");
    used(".ipfs");
    assertThat(find(Purpose.RUN)).isEqualTo(Choice.of(repo));
  }

  @Test
  void anotherNodesRepoIsUsedAsBeforeUntilInitHasMadeOne() throws IOException {
    Path nabus = withConfig(".ipfs", "{}");
    assertThat(find(Purpose.RUN)).isEqualTo(Choice.of(nabus));
    assertThat(find(Purpose.INIT).repo()).isEqualTo(home.resolve(".startrail"));
    Path own = withConfig(".startrail", "{}");
    assertThat(find(Purpose.RUN)).isEqualTo(Choice.of(own));
  }

  @ParameterizedTest
  @EnumSource
  void onlyWhatLooksTurnsFromTheOldPlaceToANodeThatRuns(Purpose purpose) throws IOException {
    Path old = used(".ipfs");
    Path own = used(".startrail");
    assertThat(find(purpose).repo()).isEqualTo(old);
    running.add(own);
    assertThat(find(purpose).repo()).isEqualTo(purpose == Purpose.LOOK ? own : old);
    assertThat(find(purpose).note()).contains(old + ", " + own + " (running)");
  }

  @Test
  void aLinkIsNoSecondRepo() throws IOException {
    Path link = Files.createSymbolicLink(home.resolve(".ipfs"), used(".startrail"));
    assertThat(find(Purpose.ACT)).isEqualTo(Choice.of(link));
  }

  @Test
  void aServicesRepoIsFoundButNoSecondNodeIsRunOnIt() throws IOException {
    Path main = used("services/main");
    assertThat(find(Purpose.WRITE)).isEqualTo(Choice.of(main));
    assertThat(find(Purpose.RUN).repo()).isEqualTo(home.resolve(".startrail"));

    Path second = used("services/second");
    assertThatThrownBy(() -> find(Purpose.LOOK))
        .hasMessageContaining("several repos: " + main + ", " + second);
    running.add(second);
    assertThat(find(Purpose.ACT).repo()).isEqualTo(second);
  }

  private Choice find(Purpose purpose) {
    environment.put("HOME", home.toString());
    return new RepoSearch(environment, home.resolve("services"), running::contains).find(purpose);
  }

  private Path used(String name) throws IOException {
    Files.createDirectories(home.resolve(name).resolve("startrail"));
    return home.resolve(name);
  }

  private Path kubos(String name) throws IOException {
    Files.createFile(withConfig(name, "{}").resolve("datastore_spec"));
    return home.resolve(name);
  }

  private Path withConfig(String name, String config) throws IOException {
    Files.writeString(Files.createDirectories(home.resolve(name)).resolve("config"), config);
    return home.resolve(name);
  }
}

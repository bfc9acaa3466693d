package io.startrail.publish.tokens;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.startrail.bitswap.Mutator;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.SiteLabel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TokenFileTest {
  private static final List<SiteLabel> SITES = List.of(new SiteLabel("a"), new SiteLabel("b.c"));

  @TempDir Path repo;
  private TokenFile tokens;
  private Path file;

  @BeforeEach
  void open() {
    tokens = new TokenFile(repo);
    file = repo.resolve("startrail/publishers");
  }

  @Test
  void storesOnlyAHashForItsOwnerAloneWhileTheCacheRuns() throws IOException {
    String before = tokens.add("before", Owner.NO_QUOTA, List.of());
    try (CacheDirectory running = CacheDirectory.open(repo)) {
      String secret = tokens.add("ci", 5000, SITES);

      assertThat(running.path().resolve("publishers")).content().doesNotContain(secret, before);
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
          .isEqualTo("rw-------");
      Token found = new TokenFile(repo).find(secret);
      assertThat(found).extracting("name", "quota", "sites").containsExactly("ci", 5000L, SITES);
      assertThat(tokens.find(found.hash())).isNull();

      assertThat(tokens.revoke("ci")).isTrue();
      assertThat(tokens.revoke("ci")).isFalse();
      assertThat(tokens.find(secret)).isNull();
      assertThat(tokens.find(before).quota()).isEqualTo(Owner.NO_QUOTA);
    }
  }

  @Test
  void rootWritesNothingIntoAnotherUsersRepo() throws IOException {
    assumeTrue(System.getProperty("user.name").equals("root"), "only root can give a file away");
    Files.setAttribute(repo, "unix:uid", 54_321);

    assertThatThrownBy(() -> tokens.add("ci", 1, SITES)).hasMessageContaining("as that user");
    assertThat(repo).isEmptyDirectory();
  }

  @Test
  void losesNoneOfManyChangesAtOnce() throws Exception {
    List<Callable<String>> adds =
        IntStream.range(0, 8)
            .<Callable<String>>mapToObj(i -> () -> new TokenFile(repo).add("t" + i, 1, SITES))
            .toList();
    ExecutorService threads = Executors.newFixedThreadPool(adds.size());
    try {
      for (Future<String> secret : threads.invokeAll(adds)) {
        assertThat(tokens.find(secret.get())).isNotNull();
      }
    } finally {
      threads.shutdown();
    }
  }

  @Test
  void aDamagedLineOpensNothingAndIsNeverWrittenOver() throws IOException {
    String sound = tokens.add("sound", 1, List.of());
    String limited = tokens.add("limited", 1, SITES);
    Files.writeString(file, Files.readString(file).replace(" a,b.c\n", ""));

    assertThat(tokens.find(sound)).isNotNull();
    assertThatThrownBy(() -> tokens.find(limited)).hasMessageContaining("damaged");
    assertThatThrownBy(() -> tokens.add("new", 1, SITES)).hasMessageContaining("line 2 of " + file);
  }

  @Test
  void damagedLinesGrantNoMoreThanTheySay() throws IOException {
    tokens.add("any", Owner.NO_QUOTA, List.of());
    tokens.add("limited", 12_345, SITES);
    List<String> lines =
        Files.readAllLines(file).stream()
            .map(
                line ->
                    line.replaceFirst(
                        " \\S+ \\S+", " " + "0a".repeat(32) + " 2030-01-02T03:04:05Z"))
            .toList();
    Mutator.ofText(lines).inserting("*", ",", " ").run(TokenFuzzer::accepts);
  }
}

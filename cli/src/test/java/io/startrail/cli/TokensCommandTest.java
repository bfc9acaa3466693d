package io.startrail.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.publish.tokens.TokenFile;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TokensCommandTest {
  @TempDir Path home;

  @Test
  void printsTheSecretAloneAndOnlyOnceEvenBeforeThereIsARepo() throws IOException {
    Path repo = home.resolve("new");
    Run added =
        Run.of(
            "tokens", "add", "ci", "--quota", "2GB", "--site", "a", "--site", "b", "--repo", repo);
    String secret = added.out().strip();

    assertThat(added.exitCode()).isZero();
    assertThat(added.err()).contains("Startrail.Publish.Listen").doesNotContain(secret);
    assertThat(new TokenFile(repo).find(secret)).hasFieldOrPropertyWithValue("name", "ci");
    assertThat(Run.of("tokens", "--repo", repo).out())
        .isEqualTo(Run.of("tokens", "ls", "--repo", repo).out())
        .containsSubsequence("ci", "2.0 GB", "a, b")
        .doesNotContain(secret);
    assertThat(Run.of("tokens", "--json", "--repo", repo).json().at("/tokens/0/quota").asLong())
        .isEqualTo(2_000_000_000);

    Run bySecret = Run.of("tokens", "revoke", secret, "--repo", repo);
    assertThat(bySecret.exitCode()).isOne();
    assertThat(bySecret.err()).contains("no token has that name").doesNotContain(secret);
    assertThat(Run.of("tokens", "revoke", "ci", "--repo", repo).exitCode()).isZero();
    assertThat(Run.of("tokens", "--repo", repo).out()).contains("There is no token");
  }

  @Test
  void explainsWhatIsWrongAndMakesNoToken() throws IOException {
    Run.of("tokens", "add", "ci", "--repo", home);

    assertMisused(Run.of("tokens", "add", "ci", "--repo", home), "named ci already");
    assertMisused(Run.of("tokens", "add", "a b", "--repo", home), "a token's name has");
    assertMisused(Run.of("tokens", "add", "x", "--site", "My Blog", "--repo", home), "site's name");
    assertMisused(Run.of("tokens", "add", "x", "--quota", "0", "--repo", home), "from 1kB");
    assertThat(new TokenFile(home).all()).hasSize(1);
  }

  private static void assertMisused(Run run, String reason) {
    assertThat(run.exitCode()).isEqualTo(Exit.USAGE);
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).contains(reason);
  }
}

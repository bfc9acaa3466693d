package io.startrail.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the script in bash, with the words as bash splits them. */
class CompletionCommandTest {
  /** compopt works only at a terminal, so here it prints what it was asked. */
  private static final String PRESS_TAB =
      """
      source "$0"
      compopt() { [ "$*" = '+o default' ] && paths= || paths=folders; }
      paths=files COMP_WORDS=(startrail "$@") COMP_CWORD=$#
      _startrail_in_bash
      echo $paths "${COMPREPLY[@]}"
      """;

  @TempDir static Path folder;

  @BeforeAll
  static void writeScript() throws IOException {
    Files.writeString(folder.resolve("script"), Run.of("completion").out());
  }

  @ParameterizedTest
  @CsvSource({
    "stat, status",
    "sites ref, refresh",
    "sites add x --sto, --storage-max",
    "help chec, check-config",
    "completion f, fish",
    "publish --site help --only, --only-hash",
    "publish --site = help --only, --only-hash",
    "publish --site site x, files",
    "publish --site x, ''",
    "publish x --key x, files",
    "status --repo =, folders",
    "status --repo = x, folders",
    "node --gateway localhost : 8080 --pla, --plain"
  })
  void offersCommandsFlagsAndPaths(String typed, String offered) throws IOException {
    ProcessBuilder bash = new ProcessBuilder("bash", "-c", PRESS_TAB, folder + "/script");
    bash.command().addAll(List.of(typed.split(" ")));
    Process shell = bash.redirectErrorStream(true).start();
    assertThat(new String(shell.getInputStream().readAllBytes(), UTF_8).strip()).isEqualTo(offered);
  }

  @Test
  void eachShellHasItsScript() {
    assertThat(Run.of("completion", "zsh")).isEqualTo(Run.of("completion"));
    assertThat(Run.of("completion", "fish").out()).contains("case 'startrail sites add --key'");
    CommandsTest.assertFails(Run.of("completion", "csh"), 2, "csh");
  }
}

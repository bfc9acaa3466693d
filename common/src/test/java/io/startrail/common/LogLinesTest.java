package io.startrail.common;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LogLinesTest {
  @Test
  void everyStampHasTheSameWidth() {
    assertThat(LogLines.stamped(Instant.EPOCH, "a")).isEqualTo("1970-01-01T00:00:00.000Z a");
    assertThat(LogLines.stamped(Instant.ofEpochSecond(1, 23_456_789), "a"))
        .isEqualTo("1970-01-01T00:00:01.023Z a");
  }

  @Test
  void theJournalIsOnlyTheStreamThatItsVariableNames(@TempDir Path folder) throws IOException {
    Path journal = Files.createFile(folder.resolve("journal"));
    String variable =
        Files.getAttribute(journal, "unix:dev") + ":" + Files.getAttribute(journal, "unix:ino");

    assertThat(LogLines.isJournal(variable, journal.toString())).isTrue();
    assertThat(LogLines.isJournal(variable, folder.toString())).isFalse();
    assertThat(LogLines.isJournal(variable, folder.resolve("none").toString())).isFalse();
    assertThat(LogLines.isJournal(null, journal.toString())).isFalse();
  }
}

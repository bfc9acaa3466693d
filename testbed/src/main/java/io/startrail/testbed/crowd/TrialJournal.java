package io.startrail.testbed.crowd;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.testbed.report.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A line of JSON for each trial as it ends, so that a later run can go on from it. Thread-safe. */
public final class TrialJournal {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** All that a trial's outcome depends on, but for the programs and the machine. */
  record Key(String variant, String arm, long seed, Map<String, String> settings) {}

  private record Line(Key trial, Outcome outcome) {}

  private final Path file;
  private final Map<Key, Outcome> outcomes = new HashMap<>();

  private TrialJournal(Path file) {
    this.file = file;
  }

  /** Discards what the file held. */
  public static TrialJournal empty(Path file) throws IOException {
    Files.writeString(file, "");
    return new TrialJournal(file);
  }

  /** Of two lines for one trial, the later counts. */
  public static TrialJournal resume(Path file) throws IOException {
    if (!Files.exists(file)) {
      return empty(file);
    }
    TrialJournal journal = new TrialJournal(file);
    List<String> lines = Files.readAllLines(file);
    for (int i = 0; i < lines.size(); i++) {
      try {
        Line line = JSON.readValue(lines.get(i), Line.class);
        journal.outcomes.put(line.trial(), line.outcome());
      } catch (JsonProcessingException e) {
        throw new IOException("line %d of %s is not a trial: delete it".formatted(i + 1, file), e);
      }
    }
    return journal;
  }

  synchronized Optional<Outcome> find(Key trial) {
    return Optional.ofNullable(outcomes.get(trial));
  }

  synchronized void add(Key trial, Outcome outcome) throws IOException {
    Files.writeString(
        file, JSON.writeValueAsString(new Line(trial, outcome)) + "\n", StandardOpenOption.APPEND);
    outcomes.put(trial, outcome);
  }
}

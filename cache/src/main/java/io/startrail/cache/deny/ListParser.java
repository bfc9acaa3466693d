package io.startrail.cache.deny;

import io.startrail.bitswap.MalformedException;
import io.startrail.cache.deny.Lines.Line;
import io.startrail.cache.text.Messages;
import io.startrail.cache.text.Problems;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads one denylist: an optional YAML header that ends at {@code ---}, then a rule a line. */
final class ListParser {
  private static final int MAX_HEADER_CHARS = 1 << 20;
  private static final int MAX_HEADER_LINES = 4096;
  private static final int MAX_PROBLEMS = 20;
  private static final Pattern YAML_LINE = Pattern.compile("\\h|-\\h|[{}%]|[^/!:]++:(\\h|$)");
  private static final Pattern VERSION = Pattern.compile("version\\h*:\\h*[\"']?([^\\h\"'#]*)");

  /**
   * A list is incomplete if it ends in half a rule, has more bad lines than rules, or goes past the
   * limit on rules.
   */
  record Parsed(RuleSet rules, List<String> problems, int badLines, boolean complete) {}

  private final String name;
  private final int maxRules;
  private final boolean limitedByMemory;
  private final RuleSet.Builder rules;
  private final Problems problems;
  private String shortfall = "";
  private boolean startsAsMarkup;

  /** These are among the problems, but they apply, and are no sign of a damaged file. */
  private int unclearLines;

  private ListParser(String name, int maxRules, boolean limitedByMemory) {
    this.limitedByMemory = limitedByMemory;
    this.name = name;
    this.maxRules = maxRules;
    this.rules = new RuleSet.Builder(name);
    this.problems = new Problems(name, MAX_PROBLEMS);
  }

  /**
   * Throws IOException also for text that is no denylist, or of a version that is not supported.
   */
  static Parsed parse(String name, Reader text, int maxRules, boolean limitedByMemory)
      throws IOException {
    return new ListParser(name, maxRules, limitedByMemory).read(new Lines(text));
  }

  private Parsed read(Lines lines) throws IOException {
    for (Line line : readPossibleHeader(lines)) {
      accept(line);
    }
    for (Line line = lines.next(); line != null && shortfall.isEmpty(); line = lines.next()) {
      accept(line);
    }
    boolean mostlyBad = problems.count() - unclearLines > rules.rules();
    if (rules.rulesWithRoot() == 0 && (mostlyBad || startsAsMarkup)) {
      throw new IOException(
          "it is no denylist (" + problems.toList().get(0).replace(name + ":", "line ") + ")");
    }
    List<String> all = new ArrayList<>(problems.toList());
    if (!shortfall.isEmpty()) {
      all.add(0, shortfall);
    }
    if (mostlyBad) {
      all.add(name + ": most of its lines are bad, so no earlier rule of it is lifted");
    }
    int badLines = (int) problems.count() + (shortfall.isEmpty() ? 0 : 1);
    return new Parsed(rules.build(), List.copyOf(all), badLines, shortfall.isEmpty() && !mostlyBad);
  }

  /**
   * Reads the header, if there is one. Returns the lines it read that are not part of a header, so
   * that a stray {@code ---} does not hide the rules above it.
   */
  private static List<Line> readPossibleHeader(Lines lines) throws IOException {
    List<Line> read = new ArrayList<>();
    long chars = 0;
    while (chars <= MAX_HEADER_CHARS && read.size() < MAX_HEADER_LINES) {
      Line line = lines.next();
      if (line == null) {
        break;
      }
      chars += line.tooLong() ? Lines.MAX_CHARS : line.text().length() + 1;
      if (!line.text().stripTrailing().equals("---")) {
        if (line.tooLong() || !RuleLine.of(line.text()).rules().isEmpty()) {
          read.add(line);
        }
      } else if (!read.isEmpty()) {
        checkVersion(read);
        read.removeIf(above -> YAML_LINE.matcher(above.text()).lookingAt());
        break;
      }
    }
    return read;
  }

  private static void checkVersion(List<Line> header) throws IOException {
    for (Line line : header) {
      Matcher version = VERSION.matcher(line.text());
      if (version.lookingAt() && !version.group(1).matches("1?|1\\.0")) {
        throw new IOException(
            "its format version is " + Messages.quote(version.group(1)) + "; allowed: 1");
      }
    }
  }

  private void accept(Line line) throws IOException {
    if (line.tooLong()) {
      problems.add(at(line) + "the line is over the limit of 2 MiB");
      return;
    }
    RuleLine read = RuleLine.of(line.text());
    if (read.rules().isEmpty() || !shortfall.isEmpty()) {
      return;
    }
    if (rules.rules() >= maxRules) {
      if (limitedByMemory) {
        throw new IOException(
            String.format(
                Locale.ROOT,
                "there is memory for %,d more rules; raise Limits.Memory or -Xmx",
                maxRules));
      }
      shortfall =
          at(line)
              + String.format(
                  Locale.ROOT,
                  "past the limit of %,d rules in all files; the rest of this file does not apply",
                  DenylistFiles.MAX_RULES);
      return;
    }
    rules.atLine(line.number());
    for (String rule : read.rules()) {
      if (!apply(rule, line)) {
        return;
      }
    }
    if (read.doubt() != null) {
      unclearLines++;
      problems.add(at(line) + read.doubt());
    }
  }

  /** Returns false, having reported it, if the rule is bad. */
  private boolean apply(String rule, Line line) {
    startsAsMarkup |= rules.rules() == 0 && rule.startsWith("<");
    try {
      RuleParser.parse(rule, rules);
      return true;
    } catch (MalformedException e) {
      String problem = at(line) + Messages.quote(rule) + ": " + e.getMessage();
      if (!line.terminated() && (rule.startsWith("/") || rule.startsWith("!"))) {
        shortfall = problem + "; the file looks cut short, so no earlier rule of it is lifted";
      } else {
        problems.add(problem);
      }
      return false;
    }
  }

  private String at(Line line) {
    return name + ":" + line.number() + ": ";
  }
}

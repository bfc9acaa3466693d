package io.startrail.gateway;

import io.startrail.bitswap.MalformedException;
import java.net.URL;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A site's _redirects file: lines of {@code from to [status]}, of which the first match counts. */
final class RedirectRules {
  static final String FILE_NAME = "_redirects";
  static final int MOST_BYTES = 64 << 10;

  private static final int LONGEST_TARGET = 8 << 10;
  private static final String SPLAT = "splat";
  private static final Set<String> STATUSES =
      Set.of("200", "301", "302", "303", "307", "308", "404", "410", "451");
  private static final Pattern SPACE = Pattern.compile("\\s+");
  private static final Pattern URL = Pattern.compile("(?i)(https?|ipfs|ipns)://.+");
  private static final Pattern PLACEHOLDER = Pattern.compile(":(\\w+)");

  /**
   * Where a rule leads.
   *
   * @param to percent-encoded, and with its placeholders filled in
   */
  record Match(String to, int status) {
    boolean isRedirect() {
      return status / 100 == 3;
    }
  }

  /**
   * One line of the file.
   *
   * @param from decoded segments. One may be a placeholder, and the last may end in an asterisk
   */
  private record Rule(List<String> from, String to, int status) {}

  private final List<Rule> rules = new ArrayList<>();

  /** Throws a {@link Refusal} that names the first bad line. */
  RedirectRules(String text) {
    List<String> lines = text.replace("\uFEFF", "").lines().map(String::strip).toList();
    for (int i = 0; i < lines.size(); i++) {
      try {
        if (!lines.get(i).isEmpty() && !lines.get(i).startsWith("#")) {
          rules.add(parse(SPACE.split(lines.get(i), -1)));
        }
      } catch (MalformedException | Refusal e) {
        throw unreadable("line " + (i + 1) + ": " + e.getMessage());
      }
    }
  }

  static Refusal unreadable(String cause) {
    return new Refusal(500, "could not parse _redirects: " + cause);
  }

  @Nullable Match match(List<String> path, boolean endsInSlash) {
    for (Rule rule : rules) {
      Map<String, String> values = valuesOf(rule.from(), path, endsInSlash);
      if (values != null) {
        return new Match(filled(rule.to(), values), rule.status());
      }
    }
    return null;
  }

  private static Rule parse(String[] fields) {
    if (fields.length < 2 || fields.length > 3) {
      throw new MalformedException("a rule is a path, a target, and optionally a status");
    }
    String status = fields.length == 3 ? fields[2] : "301";
    if (status.endsWith("!")) {
      throw new MalformedException(
          "a rule cannot be forced with !, as an existing file always wins");
    } else if (!STATUSES.contains(status)) {
      throw new MalformedException("its status is not one of " + new TreeSet<>(STATUSES));
    } else if (!fields[1].startsWith("/") && !URL.matcher(fields[1]).matches()) {
      throw new MalformedException("its target is neither a URL nor a path that begins with /");
    }
    return new Rule(parseFrom(fields[0]), Escapes.printable(fields[1]), Integer.parseInt(status));
  }

  private static List<String> parseFrom(String from) {
    int asterisk = from.indexOf('*');
    if (!from.startsWith("/")) {
      throw new MalformedException("its path does not begin with /");
    } else if (asterisk >= 0 && asterisk != from.length() - 1) {
      throw new MalformedException("its path has an asterisk before its end");
    }
    List<String> segments = RequestedPath.segments(Escapes.fromUrl(from));
    Set<String> placeholders = new HashSet<>();
    for (String segment : segments) {
      if (PLACEHOLDER.matcher(segment).matches() && !placeholders.add(segment)) {
        throw new MalformedException("its path has " + segment + " twice");
      }
    }
    return segments;
  }

  /** What each placeholder stands for, or null if the path does not match. */
  private static @Nullable Map<String, String> valuesOf(
      List<String> from, List<String> path, boolean endsInSlash) {
    Map<String, String> values = new HashMap<>();
    for (int i = 0; i < from.size(); i++) {
      String pattern = from.get(i);
      String segment = i < path.size() ? path.get(i) : "";
      if (i == from.size() - 1 && pattern.endsWith("*")) {
        String start = pattern.substring(0, pattern.length() - 1);
        if (!segment.startsWith(start)) {
          return null;
        }
        String rest = String.join("/", path.subList(i, path.size()));
        values.put(
            SPLAT, rest.substring(start.length()) + (endsInSlash && !rest.isEmpty() ? "/" : ""));
        return values;
      } else if (!segment.isEmpty() && PLACEHOLDER.matcher(pattern).matches()) {
        values.put(pattern.substring(1), segment);
      } else if (!pattern.equals(segment)) {
        return null;
      }
    }
    return from.size() == path.size() ? values : null;
  }

  /** A reader chooses the values, so they are escaped, and cannot make a path into a host. */
  private static String filled(String to, Map<String, String> values) {
    StringBuilder target = new StringBuilder();
    Matcher placeholder = PLACEHOLDER.matcher(to);
    while (placeholder.find() && target.length() <= LONGEST_TARGET) {
      String value = values.get(placeholder.group(1));
      placeholder.appendReplacement(
          target, value == null ? "$0" : Escapes.url(value).replace("%2F", "/"));
    }
    if (placeholder.appendTail(target).length() > LONGEST_TARGET) {
      throw new Refusal(414, "the target in _redirects is over " + LONGEST_TARGET + " characters");
    }
    return to.startsWith("//") ? target.toString() : target.toString().replaceFirst("^/+", "/");
  }
}

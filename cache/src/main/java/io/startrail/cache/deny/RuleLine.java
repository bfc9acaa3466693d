package io.startrail.cache.deny;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.startrail.cache.text.Messages;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rule in a line. The format ends a rule at the first space, and wants paths
 * percent-encoded. But people paste file names and URLs as they are, and add notes. Such a line is
 * read as it was most likely meant, and reported.
 *
 * @param rules none for a comment, and two if a denial may mean either
 * @param doubt what is unclear, how it was read, and how to write it
 */
record RuleLine(List<String> rules, @Nullable String doubt) {
  // Joined files carry byte-order marks, and pasted text no-break and zero-width spaces.
  private static final String BLANKS = "\\t\\p{Z}\\uFEFF\\u200B";
  private static final String BLANK = "[" + BLANKS + "]";
  private static final Pattern WORD = Pattern.compile("[^" + BLANKS + "]++");

  /** The specification writes key:value, and the reference implementation key=value. */
  private static final Pattern HINT = Pattern.compile("[A-Za-z][\\w.-]*+[:=].", Pattern.DOTALL);

  private static final Pattern BEFORE_PATH =
      Pattern.compile("(?i)[!+-]?(/ip(fs|ns|ld)/[^/]*+(?=/)|(?!/ip(fs|ns|ld)/)(?=/[^/]))");

  private static final String EXTENSION = "\\.\\w{1,5}";

  /** Characters that are more often a URL's, a shell's or a spreadsheet's than a file name's. */
  private static final Pattern ODD =
      Pattern.compile(
          "%1$s|[?#\"\\\\]|\\*(?!$|%1$s)|[,;\\p{C}]$|(?<=%2$s)[,;]".formatted(BLANK, EXTENSION));

  /** Where a path looks finished although more text follows. */
  private static final Pattern LIKELY_END =
      Pattern.compile(
          "%2$s(?=%1$s|[?#,;]|\\p{C}$)|[*/](?=%1$s)|.(?=\\?\\w+=)".formatted(BLANK, EXTENSION));

  /** What joining two files gives, if the first lacks its last line break. */
  private static final Pattern SECOND_RULE = Pattern.compile("./ipfs/\\w{46}");

  private static final Pattern DOT_SEGMENT = Pattern.compile("/\\.\\.?(/|$)");

  static RuleLine of(String line) {
    Matcher word = WORD.matcher(line);
    if (!word.find() || line.charAt(word.start()) == '#') {
      return new RuleLine(List.of(), null);
    }
    int start = word.start();
    String first = word.group();
    Matcher beforePath = BEFORE_PATH.matcher(first);
    boolean hasPath = beforePath.lookingAt();
    int end = word.end();
    boolean hintFollows = false;
    for (int i = 0; word.find() && !startsComment(word.group(), hasPath); i++) {
      boolean isHint = HINT.matcher(word.group()).lookingAt();
      hintFollows |= isHint && i == 0;
      end = isHint ? end : word.end();
    }
    String text = line.substring(start, end);
    if (hasPath) {
      return withPath(beforePath.group(), text.substring(beforePath.end()), first, hintFollows);
    }
    return new RuleLine(
        List.of(first),
        text.equals(first)
            ? null
            : Messages.quote(text.substring(first.length()).strip())
                + " is ignored; write one rule a line, and a note after \" # \"");
  }

  /** After a path, "#1.mp3" may well be the rest of its name. */
  private static boolean startsComment(String word, boolean afterPath) {
    return afterPath ? word.equals("#") : word.startsWith("#");
  }

  private static RuleLine withPath(String root, String path, String first, boolean hintFollows) {
    Matcher odd = ODD.matcher(path);
    if (!odd.find()) {
      return new RuleLine(List.of(root + path), slipIn(path));
    }
    Matcher likelyEnd = LIKELY_END.matcher(path);
    String shorter =
        hintFollows && first.length() < root.length() + path.length()
            ? first.substring(root.length())
            : likelyEnd.find() ? path.substring(0, likelyEnd.end()) : path;
    // To deny one path too many is safer than to miss one. To allow one too many is not.
    List<String> paths =
        RuleParser.isException(first)
            ? List.of(path)
            : Stream.of(shorter, path).distinct().toList();
    return new RuleLine(paths.stream().map(root::concat).toList(), explain(odd.group(), paths));
  }

  private static @Nullable String slipIn(String path) {
    if (DOT_SEGMENT.matcher(path).find()) {
      return "its path matches nothing, as it has . or .. among its parts";
    }
    return SECOND_RULE.matcher(path).find()
        ? "its path holds another rule; start a new line there, or write that slash as %2F"
        : null;
  }

  private static String explain(String character, List<String> paths) {
    return (character.equals(" ") ? "a space" : Messages.quote(character))
        + " makes its path unclear, so it was taken as "
        + paths.stream().map(Messages::quote).collect(joining(" and as "))
        + "; in a name write it as "
        + HexFormat.of().withPrefix("%").withUpperCase().formatHex(character.getBytes(UTF_8))
        + ", and put a note after \" # \"";
  }
}

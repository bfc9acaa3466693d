package io.startrail.publish.tokens;

import static java.util.stream.Collectors.joining;

import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What is stored of a token. One that is not valid throws {@link IllegalArgumentException}.
 *
 * @param hash of the secret, which is random, so a plain SHA-256 gives nothing away
 * @param quota in bytes, or {@link Owner#NO_QUOTA}
 * @param sites the only ones that it may deploy. With none, it has no such limit
 */
public record Token(String name, String hash, Instant created, long quota, List<SiteLabel> sites) {
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,62}");
  private static final Pattern HASH = Pattern.compile("[0-9a-f]{64}");
  private static final int MOST_SITES = 32;

  /** Spelt out, so that a line which is cut short never grants more than it did. */
  private static final String NO_LIMIT = "*";

  public Token {
    sites = sites.stream().distinct().toList();
    if (!NAME.matcher(name).matches()) {
      throw new IllegalArgumentException(
          "a token's name has up to 63 letters, digits, dots, hyphens and underscores,"
              + " and begins with a letter or a digit");
    } else if (sites.size() > MOST_SITES) {
      throw new IllegalArgumentException(
          "a token may be limited to " + MOST_SITES + " sites at most");
    } else if (quota <= 0 || !HASH.matcher(hash).matches()) {
      throw new IllegalArgumentException("the token's quota or hash is not valid");
    }
  }

  static Token parse(String line) {
    String[] fields = line.split(" ", -1);
    if (fields.length != 5) {
      throw new IllegalArgumentException("a token has five fields");
    }
    try {
      return new Token(
          fields[0],
          fields[1],
          Instant.parse(fields[2]),
          fields[3].equals(NO_LIMIT) ? Owner.NO_QUOTA : Long.parseLong(fields[3]),
          fields[4].equals(NO_LIMIT)
              ? List.of()
              : Stream.of(fields[4].split(",", -1)).map(SiteLabel::new).toList());
    } catch (DateTimeException | Refused e) {
      throw new IllegalArgumentException("the token's date or sites are not valid", e);
    }
  }

  String toLine() {
    return String.join(
        " ",
        name,
        hash,
        created.toString(),
        quota == Owner.NO_QUOTA ? NO_LIMIT : Long.toString(quota),
        sites.isEmpty() ? NO_LIMIT : sites.stream().map(SiteLabel::text).collect(joining(",")));
  }
}

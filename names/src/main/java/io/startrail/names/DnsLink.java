package io.startrail.names;

import static java.util.stream.Collectors.joining;

import io.startrail.bitswap.MalformedException;
import java.util.List;

/**
 * Reads what a domain points to from its TXT records. It accepts what Kubo does and no more, since
 * a site that only the cache can resolve has no readers.
 */
public final class DnsLink {
  private static final String MARK = "dnslink=";
  private static final int MOST_NAMED = 4;
  private static final int MOST_CHARS_NAMED = 160;

  private DnsLink() {}

  /** The DNS name that holds the records. */
  public static String recordName(Name.Domain domain) {
    return Name.Domain.TXT_PREFIX + domain.name();
  }

  /** Throws {@link MalformedException}, with the cause, unless there is exactly one link. */
  public static ContentPath target(List<String> txtValues) {
    List<String> sorted = txtValues.stream().sorted().toList();
    List<String> links = sorted.stream().filter(DnsLink::isLink).toList();
    if (links.size() > 1) {
      throw new MalformedException(
          "it has %d links, and Kubo refuses a name with more than one: %s"
              .formatted(
                  links.size(),
                  links.stream().limit(MOST_NAMED).map(DnsLink::quoted).collect(joining(" and "))));
    }
    String meant =
        (links.isEmpty() ? sorted.stream().filter(value -> value.contains(MARK)) : links.stream())
            .findFirst()
            .orElseThrow(
                () -> new MalformedException("it has no TXT record that begins with " + MARK));
    try {
      return parse(meant);
    } catch (MalformedException e) {
      String cause = meant.contains(" ") ? "it has a space in it" : e.getMessage();
      throw new MalformedException("its link " + quoted(meant) + " is not valid: " + cause);
    }
  }

  /** Whether no record is even meant as a link. A domain may have others, such as a wildcard's. */
  public static boolean isAbsent(List<String> txtValues) {
    return txtValues.stream().noneMatch(value -> value.contains(MARK) || isLink(value));
  }

  /** Kubo counts anything after /ipns/ as a link, before it looks at the name. */
  private static boolean isLink(String value) {
    try {
      parse(value);
      return true;
    } catch (MalformedException e) {
      return withoutMark(value).matches("(?s)/ipns/[^/].*");
    }
  }

  /** Older forms lack the mark, or have only a CID. */
  private static ContentPath parse(String value) {
    String link = withoutMark(value);
    return link.startsWith("/") ? ContentPath.parse(link) : ContentPath.of(Name.Fixed.parse(link));
  }

  private static String withoutMark(String value) {
    return value.startsWith(MARK) ? value.substring(MARK.length()) : value;
  }

  private static String quoted(String value) {
    return '"' + value.substring(0, Math.min(value.length(), MOST_CHARS_NAMED)) + '"';
  }
}

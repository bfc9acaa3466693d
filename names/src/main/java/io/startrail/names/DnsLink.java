package io.startrail.names;

import io.startrail.bitswap.MalformedException;
import java.util.List;

/** Reads what a domain points to from its TXT records. */
public final class DnsLink {
  private static final String MARK = "dnslink=";

  private DnsLink() {}

  /** The DNS name that holds the records. */
  public static String recordName(Name.Domain domain) {
    return Name.Domain.TXT_PREFIX + domain.name();
  }

  /**
   * Of several valid links, the one that sorts first, so that every cache takes the same. Throws
   * {@link MalformedException}, with the cause, if there is none.
   */
  public static ContentPath target(List<String> txtValues) {
    String cause = "it has no TXT record that begins with " + MARK;
    for (String value : txtValues.stream().map(String::strip).sorted().toList()) {
      if (value.startsWith(MARK)) {
        String link = value.substring(MARK.length()).strip();
        try {
          return ContentPath.parse(link.startsWith("/") ? link : "/ipfs/" + link);
        } catch (MalformedException e) {
          cause = "its link is not valid: " + e.getMessage();
        }
      }
    }
    throw new MalformedException(cause);
  }
}

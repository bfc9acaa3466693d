package io.startrail.cache.upload.api;

import java.util.regex.Pattern;

/**
 * What people call a site whose IPNS key the cache has, such as blog. It is safe as a file name.
 */
public record SiteLabel(String text) {
  private static final Pattern VALID = Pattern.compile("[a-z0-9][a-z0-9._-]{0,62}");

  /** Throws {@link Refused}, whose message does not repeat the text. */
  public SiteLabel {
    if (!isValid(text)) {
      throw new Refused(
          Refused.Reason.INVALID,
          "a site's name has up to 63 lower-case letters, digits, dots, hyphens and underscores,"
              + " and begins with a letter or a digit");
    }
  }

  public static boolean isValid(String text) {
    return VALID.matcher(text).matches();
  }

  @Override
  public String toString() {
    return text;
  }
}

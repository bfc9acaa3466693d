package io.startrail.cli;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.names.CidSpellings;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a CID as people paste it. A gateway's URL is only read, never visited. */
final class CidText {
  private static final int MAX_CHARS = 4096;
  private static final Pattern WRAPPING =
      Pattern.compile("^[\\s\\h\"'<\\p{Cf}]+|[\\s\\h\"'>\\p{Cf}]+$");
  private static final String CID_AND_PATH = "([^/?#]*)([^?#]*).*";
  private static final Pattern SUBDOMAIN =
      Pattern.compile("(?is)(?:https?://)?(\\w+)\\.ipfs\\.[^/?#]+([^?#]*).*");
  private static final List<Pattern> FORMS =
      List.of(
          Pattern.compile("(?is)ipfs:/{0,2}(?:ipfs/)?" + CID_AND_PATH),
          Pattern.compile("(?is)(?:dweb:|(?:https?://)?[^/?#]*)/ip(?:fs|ld)/" + CID_AND_PATH),
          SUBDOMAIN,
          Pattern.compile("(?is)(?:ipfs/)?" + CID_AND_PATH));
  private static final Pattern IPNS = Pattern.compile("(?i)(^|[/.])ipns[/.:]");

  private CidText() {}

  /** Throws {@link MalformedException}, with the cause, unless the text names one block. */
  static Cid parse(String pasted) {
    if (pasted.length() > MAX_CHARS) {
      throw new MalformedException("it is over the limit of " + MAX_CHARS + " characters");
    }
    String text = WRAPPING.matcher(pasted).replaceAll("");
    // Base64 may hold slashes, so the whole text is tried before it is taken apart.
    Cid whole = CidSpellings.read(text);
    if (whole != null) {
      return whole;
    }
    Matcher parts =
        FORMS.stream()
            .map(form -> form.matcher(text))
            .filter(Matcher::matches)
            .findFirst()
            .orElseThrow();
    Cid cid = CidSpellings.read(parts.group(1));
    if (cid == null) {
      throw new MalformedException(whyNot(text, parts.group(1)));
    }
    if (!parts.group(2).replace("/", "").isEmpty()) {
      throw new MalformedException(
          "it has a path below the CID, which names some other block; give that block's own CID");
    }
    return cid;
  }

  private static String whyNot(String text, String candidate) {
    if (IPNS.matcher(text).find()) {
      return "it is an IPNS name; resolve it and give the CID";
    }
    if (candidate.toLowerCase(Locale.ROOT).startsWith("qm")) {
      return "a CIDv0 has exactly 46 base58 characters, and their letter case matters";
    }
    return "it is cut short or mistyped; allowed: CID, /ipfs/CID, ipfs://CID or a gateway URL";
  }
}

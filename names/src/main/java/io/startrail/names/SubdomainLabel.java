package io.startrail.names;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * A name as a subdomain gateway has it in a host: {@code CID.ipfs} or {@code NAME.ipns}. The name
 * takes one DNS label, in lower case, so that a wildcard certificate covers it.
 */
public final class SubdomainLabel {
  public static final int MOST_CHARS = 63;

  private SubdomainLabel() {}

  /**
   * The host's start, such as {@code my--site-example-org.ipns}, to which a dot and the gateway's
   * domain are added. Null if the name is too long for a label.
   */
  public static @Nullable String of(Name name) {
    String label = labelOf(name);
    return label.length() > MOST_CHARS
        ? null
        : label + (name instanceof Name.Fixed ? ".ipfs" : ".ipns");
  }

  /**
   * Reads what stands before {@code .ipns}: a key as a CID of any codec, or a domain, with its dots
   * or in one label. Throws {@link MalformedException} for anything else.
   */
  public static Name parseIpns(String label) {
    if (label.contains(".")) {
      return new Name.Domain(label);
    } else if (label.contains("-")) {
      return new Name.Domain(label.replace("--", "/").replace('-', '.').replace('/', '-'));
    }
    return new Name.Key(new PeerId(Cid.parse(label).multihash()));
  }

  static String base36(Cid cid) {
    return "k" + new BigInteger(1, cid.toBytes()).toString(36);
  }

  private static String labelOf(Name name) {
    if (name instanceof Name.Domain domain) {
      return domain.name().replace("-", "--").replace('.', '-');
    } else if (name instanceof Name.Key key) {
      return base36(Cid.v1(Name.Key.CODEC, key.id().multihash()));
    }
    Cid cid = ((Name.Fixed) name).cid();
    Cid v1 = Cid.v1(cid.codec(), cid.multihash());
    String base32 = v1.toString();
    return base32.length() > MOST_CHARS ? base36(v1) : base32;
  }
}

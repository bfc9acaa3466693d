package io.startrail.addresses;

import io.startrail.bitswap.MalformedException;
import java.math.BigInteger;
import java.net.InetAddress;

/** The IP addresses of one family that share their first {@code bits} with {@code base}. */
public record Subnet(InetAddress base, int bits) {
  public Subnet {
    int most = 8 * base.getAddress().length;
    if (bits < 0 || bits > most) {
      throw new MalformedException("a mask of this family has 0 to " + most + " bits, not " + bits);
    }
  }

  public boolean contains(InetAddress ip) {
    byte[] ours = base.getAddress();
    byte[] theirs = ip.getAddress();
    return ours.length == theirs.length
        && new BigInteger(1, ours).xor(new BigInteger(1, theirs)).bitLength()
            <= 8 * ours.length - bits;
  }
}

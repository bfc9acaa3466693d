package io.startrail.addresses;

import io.startrail.bitswap.MalformedException;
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
    boolean within = ours.length == theirs.length;
    for (int i = 0; within && 8 * i < bits; i++) {
      within = ((ours[i] ^ theirs[i]) & 0xff) >> Math.max(0, 8 * (i + 1) - bits) == 0;
    }
    return within;
  }

  @Override
  public String toString() {
    return IpText.format(base) + "/" + bits;
  }
}

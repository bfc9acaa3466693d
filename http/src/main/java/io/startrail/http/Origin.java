package io.startrail.http;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;

/** What counts as one client for the limits per address: an IPv4 address, or an IPv6 /64. */
record Origin(boolean isIpv6, long prefix) {
  static Origin of(InetAddress address) {
    ByteBuffer bytes = ByteBuffer.wrap(address.getAddress());
    boolean isIpv6 = address instanceof Inet6Address;
    return new Origin(isIpv6, isIpv6 ? bytes.getLong() : bytes.getInt());
  }
}

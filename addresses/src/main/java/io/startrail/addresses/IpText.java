package io.startrail.addresses;

import io.startrail.bitswap.MalformedException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.xbill.DNS.Address;

/** IP literals. Unlike {@link InetAddress#getByName}, nothing here asks the DNS. */
public final class IpText {
  private IpText() {}

  /** Reads either family, or throws {@link MalformedException}. */
  public static InetAddress parse(String text) {
    return toIp(parse(text, text.contains(":") ? 6 : 4));
  }

  /** IPv6 comes out in its shortest form, without a zone. */
  public static String format(InetAddress ip) {
    return format(ip.getAddress());
  }

  static byte[] parse(String text, int version) {
    byte[] bytes =
        text.matches("[0-9a-fA-F.:]{2,45}") && text.split(":", -1).length <= 9
            ? toBytes(text, version)
            : new byte[0];
    if (bytes.length == 0) {
      throw new MalformedException(text + " is not an IPv" + version + " address");
    }
    return bytes;
  }

  private static byte[] toBytes(String text, int version) {
    try {
      byte[] bytes = Address.toByteArray(text, version == 4 ? Address.IPv4 : Address.IPv6);
      return bytes == null ? new byte[0] : bytes;
    } catch (IndexOutOfBoundsException tooManyGroups) {
      return new byte[0];
    }
  }

  static String format(byte[] ip) {
    if (ip.length == 4) {
      return Address.toDottedQuad(ip);
    }
    ByteBuffer in = ByteBuffer.wrap(ip);
    int[] groups = IntStream.range(0, 8).map(i -> in.getChar(2 * i)).toArray();
    int gapStart = 0;
    int gapEnd = 0;
    for (int start = 0, i = 0; i < 8; i++) {
      if (groups[i] != 0) {
        start = i + 1;
      } else if (i + 1 - start > gapEnd - gapStart) {
        gapStart = start;
        gapEnd = i + 1;
      }
    }
    return gapEnd - gapStart < 2
        ? hex(groups, 0, 8)
        : hex(groups, 0, gapStart) + "::" + hex(groups, gapEnd, 8);
  }

  private static String hex(int[] groups, int from, int to) {
    return Arrays.stream(groups, from, to)
        .mapToObj(Integer::toHexString)
        .collect(Collectors.joining(":"));
  }

  /** An IPv4-mapped IPv6 address becomes the IPv4 address that a socket would reach. */
  static InetAddress toIp(byte[] bytes) {
    try {
      return InetAddress.getByAddress(bytes);
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException("an IP address has 4 or 16 bytes", e);
    }
  }
}

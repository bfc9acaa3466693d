package io.startrail.node.net;

import io.netty.util.NetUtil;
import io.startrail.bitswap.MalformedException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The one kind of multiaddr that this node can use: TCP at an IP address. */
public record Multiaddr(InetAddress ip, int port) {
  /** How many addresses are kept for one peer. */
  static final int MAX_PER_PEER = 8;

  private static final Pattern TEXT =
      Pattern.compile("/ip([46])/([0-9a-fA-F.:]{2,45})/tcp/([0-9]{1,5})(/(p2p|ipfs)/[^/]+)?/?");
  private static final byte IP4 = 4;
  private static final byte IP6 = 41;
  private static final byte TCP = 6;
  private static final short P2P_VARINT = (short) 0xa503;

  static Multiaddr of(InetSocketAddress socket) {
    return new Multiaddr(socket.getAddress(), socket.getPort());
  }

  /** Ignores a peer ID at the end. Throws {@link MalformedException} for any other kind. */
  public static Multiaddr parse(String text) {
    Matcher parts = TEXT.matcher(text);
    if (!parts.matches()) {
      throw new MalformedException("an address is /ip4/IP/tcp/PORT or /ip6/IP/tcp/PORT");
    }
    byte[] ip = NetUtil.createByteArrayFromIpAddressString(parts.group(2));
    if (ip == null || ip.length != (parts.group(1).equals("4") ? 4 : 16)) {
      throw new MalformedException(parts.group(2) + " is not an IPv" + parts.group(1) + " address");
    }
    int port = Integer.parseInt(parts.group(3));
    if (port > 0xffff) {
      throw new MalformedException("port " + port + " is over 65535");
    }
    return new Multiaddr(ipOf(ip), port);
  }

  /** The first few that can be dialed. Other transports are common, and no error. */
  public static List<Multiaddr> decodeUsable(List<byte[]> encoded) {
    return encoded.stream()
        .map(Multiaddr::decode)
        .filter(Objects::nonNull)
        .limit(MAX_PER_PEER)
        .toList();
  }

  private static @Nullable Multiaddr decode(byte[] bytes) {
    if (bytes.length == 0 || (bytes[0] != IP4 && bytes[0] != IP6)) {
      return null;
    }
    int tcp = bytes[0] == IP4 ? 5 : 17;
    if (bytes.length < tcp + 3 || bytes[tcp] != TCP) {
      return null;
    }
    ByteBuffer in = ByteBuffer.wrap(bytes).position(tcp + 1);
    int port = Short.toUnsignedInt(in.getShort());
    boolean direct =
        !in.hasRemaining()
            || (in.remaining() > 3 && in.getShort() == P2P_VARINT && in.get() == in.remaining());
    InetAddress ip = ipOf(Arrays.copyOfRange(bytes, 1, tcp));
    return direct && port > 0 && !ip.isAnyLocalAddress() ? new Multiaddr(ip, port) : null;
  }

  private static InetAddress ipOf(byte[] bytes) {
    try {
      return InetAddress.getByAddress(bytes);
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException("an IP address has 4 or 16 bytes", e);
    }
  }

  public byte[] toBytes() {
    byte[] address = ip.getAddress();
    return ByteBuffer.allocate(address.length + 4)
        .put(ip instanceof Inet4Address ? IP4 : IP6)
        .put(address)
        .put(TCP)
        .putShort((short) port)
        .array();
  }

  InetSocketAddress socket() {
    return new InetSocketAddress(ip, port);
  }

  @Override
  public String toString() {
    String family = ip instanceof Inet4Address ? "/ip4/" : "/ip6/";
    return family + NetUtil.toAddressString(ip) + "/tcp/" + port;
  }
}

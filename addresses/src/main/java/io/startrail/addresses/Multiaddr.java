package io.startrail.addresses;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Varint;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An immutable multiaddr of any transport. Two spellings of one address are equal. */
public final class Multiaddr {
  private static final int MAX_LENGTH = 1024;

  private final List<Part> parts;

  /** The value is in its canonical text form. */
  private record Part(Protocol protocol, String value) {
    static Part of(InetAddress ip) {
      return new Part(ip instanceof Inet4Address ? Protocol.IP4 : Protocol.IP6, IpText.format(ip));
    }

    @Override
    public String toString() {
      return "/" + protocol.label + (value.isEmpty() ? "" : "/" + value);
    }
  }

  private Multiaddr(List<Part> parts) {
    if (parts.isEmpty()) {
      throw new MalformedException("an address cannot be empty");
    }
    this.parts = List.copyOf(parts);
  }

  public static Multiaddr tcp(InetAddress ip, int port) {
    return new Multiaddr(List.of(Part.of(ip), new Part(Protocol.TCP, Integer.toString(port))));
  }

  /** Throws {@link MalformedException}, whose message names the cause. */
  public static Multiaddr parse(String text) {
    if (!text.startsWith("/") || text.length() > MAX_LENGTH) {
      throw new MalformedException("an address looks like /ip4/IP/tcp/PORT");
    }
    Deque<String> words =
        new ArrayDeque<>(Arrays.asList(text.substring(1).replaceFirst("/$", "").split("/", -1)));
    List<Part> parts = new ArrayList<>();
    while (!words.isEmpty()) {
      Protocol protocol = Protocol.named(words.remove());
      String value = protocol.value == Protocol.Value.NONE ? "" : words.poll();
      if (value == null) {
        throw new MalformedException("/" + protocol.label + " lacks its value");
      }
      parts.add(new Part(protocol, protocol.value.format(protocol.value.parse(value))));
    }
    return new Multiaddr(parts);
  }

  /** Throws {@link MalformedException}, also for a protocol that is not known here. */
  public static Multiaddr decode(byte[] bytes) {
    if (bytes.length > MAX_LENGTH) {
      throw new MalformedException("an address has at most " + MAX_LENGTH + " bytes");
    }
    ByteBuffer in = ByteBuffer.wrap(bytes);
    List<Part> parts = new ArrayList<>();
    while (in.hasRemaining()) {
      Protocol protocol = Protocol.withCode(Varint.read(in));
      long size = protocol.value.size == Protocol.PREFIXED ? Varint.read(in) : protocol.value.size;
      if (size > in.remaining()) {
        throw new MalformedException("/" + protocol.label + " is cut short");
      }
      byte[] value = new byte[(int) size];
      in.get(value);
      parts.add(new Part(protocol, protocol.value.format(value)));
    }
    return new Multiaddr(parts);
  }

  public byte[] toBytes() {
    // No part grows by more than its 16 bytes of IPv6 address and a code.
    ByteBuffer out = ByteBuffer.allocate(toString().length() + 20 * parts.size());
    for (Part part : parts) {
      byte[] value = part.protocol.value.parse(part.value);
      Varint.write(out, part.protocol.code);
      if (part.protocol.value.size == Protocol.PREFIXED) {
        Varint.write(out, value.length);
      }
      out.put(value);
    }
    return Arrays.copyOf(out.array(), out.position());
  }

  /** The IP address that it starts with. */
  public @Nullable InetAddress ip() {
    return host() == Protocol.IP4 || host() == Protocol.IP6
        ? IpText.parse(parts.get(0).value)
        : null;
  }

  /** The name of the /dns, /dns4, /dns6 or /dnsaddr that it starts with. */
  public @Nullable String name() {
    return switch (host()) {
      case DNS, DNS4, DNS6, DNSADDR -> parts.get(0).value;
      default -> null;
    };
  }

  /** The port of plain TCP at an IP address or a name. -1 for any other kind, such as a relay. */
  public int tcpPort() {
    boolean plain =
        parts.size() == (endsInPeer() ? 3 : 2)
            && parts.get(1).protocol == Protocol.TCP
            && (host() == Protocol.IP4 || host() == Protocol.IP6 || name() != null)
            && host() != Protocol.DNSADDR;
    return plain ? Integer.parseInt(parts.get(1).value) : -1;
  }

  /** Null unless this is plain TCP at an IP address. */
  public @Nullable InetSocketAddress socket() {
    InetAddress ip = ip();
    return ip == null || tcpPort() < 0 ? null : new InetSocketAddress(ip, tcpPort());
  }

  /** Whether this is plain TCP, or a /dnsaddr that may stand for it. */
  public boolean leadsToTcp() {
    return tcpPort() >= 0 || host() == Protocol.DNSADDR;
  }

  public Scope scope() {
    InetAddress ip = ip();
    String name = name();
    return ip != null ? Scope.of(ip) : name != null ? Scope.ofName(name) : Scope.UNROUTABLE;
  }

  /** The peer ID that it ends in. */
  public @Nullable PeerId peer() {
    return endsInPeer() ? PeerId.parse(parts.get(parts.size() - 1).value) : null;
  }

  public Multiaddr withoutPeer() {
    return endsInPeer() ? new Multiaddr(parts.subList(0, parts.size() - 1)) : this;
  }

  public Multiaddr withPeer(PeerId peer) {
    Part last = new Part(Protocol.P2P, peer.toString());
    return new Multiaddr(Stream.concat(withoutPeer().parts.stream(), Stream.of(last)).toList());
  }

  /** Puts an IP address in place of the address or name that it starts with. */
  public Multiaddr withIp(InetAddress ip) {
    return new Multiaddr(Stream.concat(Stream.of(Part.of(ip)), parts.stream().skip(1)).toList());
  }

  /** What /ip4/IP/ipcidr/BITS and /ip6/IP/ipcidr/BITS stand for. */
  @Nullable Subnet subnet() {
    InetAddress ip = ip();
    return ip != null && parts.size() == 2 && parts.get(1).protocol == Protocol.IPCIDR
        ? new Subnet(ip, Integer.parseInt(parts.get(1).value))
        : null;
  }

  Protocol host() {
    return parts.get(0).protocol;
  }

  /** Whether it ends in everything that follows the other's first part. */
  boolean endsLike(Multiaddr other) {
    List<Part> tail = other.parts.subList(1, other.parts.size());
    return tail.size() < parts.size()
        && parts.subList(parts.size() - tail.size(), parts.size()).equals(tail);
  }

  private boolean endsInPeer() {
    return parts.size() > 1 && parts.get(parts.size() - 1).protocol == Protocol.P2P;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Multiaddr address && parts.equals(address.parts);
  }

  @Override
  public int hashCode() {
    return toString().hashCode();
  }

  @Override
  public String toString() {
    return parts.stream().map(Part::toString).collect(Collectors.joining());
  }
}

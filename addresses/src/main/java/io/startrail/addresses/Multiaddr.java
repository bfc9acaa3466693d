package io.startrail.addresses;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Varint;
import java.io.ByteArrayOutputStream;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable multiaddr of any transport. Two spellings of one address are equal. It keeps only
 * its binary form, as a DHT server holds many thousands.
 */
public final class Multiaddr {
  private static final int MAX_LENGTH = 1024;

  /** So few bytes cannot print too long, which saves printing every address to find out. */
  private static final int ALWAYS_SHORT = MAX_LENGTH / 8;

  private final byte[] bytes;
  private final AddressProtocol host;
  private final Scope scope;
  private final AddressKind kind;
  private final int port;
  private final boolean endsInPeer;

  private static final class Part {
    final AddressProtocol protocol;
    final byte[] value;

    Part(AddressProtocol protocol, byte[] value) {
      this.protocol = protocol;
      this.value = value;
    }

    static Part of(InetAddress ip) {
      return new Part(
          ip instanceof Inet4Address ? AddressProtocol.IP4 : AddressProtocol.IP6, ip.getAddress());
    }

    static Part of(AddressProtocol withoutValue) {
      return new Part(withoutValue, new byte[0]);
    }

    static Part port(AddressProtocol protocol, int port) {
      return new Part(protocol, AddressProtocol.Value.PORT.parse(Integer.toString(port)));
    }

    String text() {
      return protocol.value.format(value);
    }

    void writeTo(ByteArrayOutputStream out) {
      ByteBuffer head = Varint.write(ByteBuffer.allocate(8), protocol.code);
      if (protocol.value.size == AddressProtocol.PREFIXED) {
        Varint.write(head, value.length);
      }
      out.write(head.array(), 0, head.position());
      out.writeBytes(value);
    }

    @Override
    public String toString() {
      return "/"
          + protocol.label
          + (protocol.value == AddressProtocol.Value.NONE ? "" : "/" + text());
    }
  }

  private Multiaddr(List<Part> parts) {
    if (parts.isEmpty()) {
      throw new MalformedException("an address cannot be empty");
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (Part part : parts) {
      part.protocol.value.check(part.value);
      part.writeTo(out);
    }
    Part first = parts.get(0);
    bytes = out.toByteArray();
    host = first.protocol;
    scope =
        host.isIp()
            ? Scope.of(IpText.toIp(first.value))
            : host.isName() ? Scope.ofName(first.text()) : Scope.UNROUTABLE;
    endsInPeer = parts.size() > 1 && parts.get(parts.size() - 1).protocol == AddressProtocol.P2P;
    List<AddressProtocol> protocols = new ArrayList<>(parts.size());
    parts.forEach(part -> protocols.add(part.protocol));
    kind = AddressKind.of(protocols.subList(0, parts.size() - (endsInPeer ? 1 : 0)));
    boolean hasPort = parts.size() > 1 && protocols.get(1).value == AddressProtocol.Value.PORT;
    port = hasPort ? ByteBuffer.wrap(parts.get(1).value).getChar() : -1;
  }

  public static Multiaddr tcp(InetAddress ip, int port) {
    return new Multiaddr(List.of(Part.of(ip), Part.port(AddressProtocol.TCP, port)));
  }

  public static Multiaddr quic(InetAddress ip, int port) {
    return new Multiaddr(
        List.of(
            Part.of(ip), Part.port(AddressProtocol.UDP, port), Part.of(AddressProtocol.QUIC_V1)));
  }

  /** Throws {@link MalformedException}, whose message names the cause. */
  public static Multiaddr parse(String text) {
    if (!text.startsWith("/") || text.length() > MAX_LENGTH) {
      throw new MalformedException("an address looks like /ip4/IP/tcp/PORT");
    }
    String inner = text.substring(1, Math.max(1, text.length() - (text.endsWith("/") ? 1 : 0)));
    Deque<String> words = new ArrayDeque<>(Arrays.asList(inner.split("/", -1)));
    List<Part> parts = new ArrayList<>();
    while (!words.isEmpty()) {
      AddressProtocol protocol = AddressProtocol.named(words.remove());
      String value = protocol.value == AddressProtocol.Value.NONE ? "" : words.poll();
      if (value == null) {
        throw new MalformedException("/" + protocol.label + " lacks its value");
      }
      parts.add(new Part(protocol, protocol.value.parse(value)));
    }
    return fromOutside(parts);
  }

  /** Empty where {@link #parse} would throw, as for a transport that is not known here. */
  public static Optional<Multiaddr> tryParse(String text) {
    try {
      return Optional.of(parse(text));
    } catch (MalformedException unreadable) {
      return Optional.empty();
    }
  }

  /** Throws {@link MalformedException}, also for a protocol that is not known here. */
  public static Multiaddr decode(byte[] bytes) {
    if (bytes.length > MAX_LENGTH) {
      throw new MalformedException("an address has at most " + MAX_LENGTH + " bytes");
    }
    return fromOutside(split(bytes));
  }

  /** Refuses an address that could not be read back from its other form, as text or as bytes. */
  private static Multiaddr fromOutside(List<Part> parts) {
    Multiaddr address = new Multiaddr(parts);
    parts.forEach(part -> part.protocol.value.checkPrintable(part.value));
    int size = address.bytes.length;
    if (size > MAX_LENGTH || (size > ALWAYS_SHORT && address.toString().length() > MAX_LENGTH)) {
      throw new MalformedException("an address has at most " + MAX_LENGTH + " bytes or characters");
    }
    return address;
  }

  private static List<Part> split(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    List<Part> parts = new ArrayList<>(4);
    while (in.hasRemaining()) {
      AddressProtocol protocol = AddressProtocol.withCode(Varint.read(in));
      long size =
          protocol.value.size == AddressProtocol.PREFIXED ? Varint.read(in) : protocol.value.size;
      if (size > in.remaining()) {
        throw new MalformedException("/" + protocol.label + " is cut short");
      }
      byte[] value = new byte[(int) size];
      in.get(value);
      parts.add(new Part(protocol, value));
    }
    return parts;
  }

  public byte[] toBytes() {
    return bytes.clone();
  }

  /** The IP address that it starts with. */
  public @Nullable InetAddress ip() {
    return host.isIp() ? IpText.toIp(split(bytes).get(0).value) : null;
  }

  /** Whether it starts with an IPv4 address. */
  public boolean isIp4() {
    return ip() instanceof Inet4Address;
  }

  /** The name of the /dns, /dns4, /dns6 or /dnsaddr that it starts with. */
  public @Nullable String name() {
    return host.isName() ? split(bytes).get(0).text() : null;
  }

  /** Such as ip4, tcp and ws, in their order. */
  public List<String> protocolNames() {
    return split(bytes).stream().map(part -> part.protocol.label).toList();
  }

  public AddressKind kind() {
    return kind;
  }

  /** The TCP or UDP port that follows the host, which may be a relay's. -1 if there is none. */
  public int port() {
    return port;
  }

  /** The name that a TLS certificate must be for: that of /sni, or else {@link #name}. */
  public @Nullable String serverName() {
    return split(bytes).stream()
        .filter(part -> part.protocol == AddressProtocol.SNI)
        .findFirst()
        .map(Part::text)
        .orElseGet(this::name);
  }

  /** The unescaped value of /http-path, or empty. */
  public String httpPath() {
    return split(bytes).stream()
        .filter(part -> part.protocol == AddressProtocol.HTTP_PATH)
        .findFirst()
        .map(part -> new String(part.value, StandardCharsets.UTF_8))
        .orElse("");
  }

  /** The port of plain TCP at an IP address or a name. -1 for any other kind, such as a relay. */
  public int tcpPort() {
    return kind == AddressKind.TCP ? port : -1;
  }

  /** Null unless this is plain TCP at an IP address. */
  public @Nullable InetSocketAddress socket() {
    return kind == AddressKind.TCP ? ipAndPort() : null;
  }

  /** Null unless it starts with an IP address and a port, whatever is spoken there. */
  public @Nullable InetSocketAddress ipAndPort() {
    return host.isIp() && port >= 0 ? new InetSocketAddress(ip(), port) : null;
  }

  /** Whether this is plain TCP, or a /dnsaddr that may stand for it. */
  public boolean leadsToTcp() {
    return kind == AddressKind.TCP || kind == AddressKind.DNSADDR;
  }

  /** The relay's own address, which ends in its ID. Null unless this is a relayed address. */
  public @Nullable Multiaddr relay() {
    if (kind != AddressKind.RELAYED) {
      return null;
    }
    List<Part> parts = split(withoutPeer().bytes);
    return new Multiaddr(parts.subList(0, parts.size() - 1));
  }

  /** Where others reach a peer through the relay that listens at this address. */
  public Multiaddr circuitOf(PeerId relay) {
    List<Part> parts = split(withPeer(relay).bytes);
    parts.add(Part.of(AddressProtocol.P2P_CIRCUIT));
    return new Multiaddr(parts);
  }

  public Scope scope() {
    return scope;
  }

  /** The peer ID that it ends in. */
  public @Nullable PeerId peer() {
    List<Part> parts = split(bytes);
    return endsInPeer ? PeerId.decode(parts.get(parts.size() - 1).value) : null;
  }

  public Multiaddr withoutPeer() {
    if (!endsInPeer) {
      return this;
    }
    List<Part> parts = split(bytes);
    return new Multiaddr(parts.subList(0, parts.size() - 1));
  }

  public Multiaddr withPeer(PeerId peer) {
    List<Part> parts = split(withoutPeer().bytes);
    parts.add(new Part(AddressProtocol.P2P, peer.toBytes()));
    return new Multiaddr(parts);
  }

  /**
   * Puts an IP address in place of the address or name that it starts with. Where TLS is spoken the
   * name stays as /sni, since the certificate is checked against it.
   */
  public Multiaddr withIp(InetAddress ip) {
    List<Part> parts = split(bytes);
    Part replaced = parts.set(0, Part.of(ip));
    if (host.isName() && parts.size() > 2) {
      keepServerName(parts, new Part(AddressProtocol.SNI, replaced.value));
    }
    return new Multiaddr(parts);
  }

  private static void keepServerName(List<Part> parts, Part sni) {
    AddressProtocol third = parts.get(2).protocol;
    if (third == AddressProtocol.WSS || third == AddressProtocol.HTTPS) {
      boolean isWebSocket = third == AddressProtocol.WSS;
      parts.set(2, Part.of(isWebSocket ? AddressProtocol.WS : AddressProtocol.HTTP));
      parts.addAll(2, List.of(Part.of(AddressProtocol.TLS), sni));
    } else if (third == AddressProtocol.TLS
        && parts.size() > 3
        && parts.get(3).protocol != AddressProtocol.SNI) {
      parts.add(3, sni);
    }
  }

  /** The same address with another TCP or UDP port. One that has no port stays as it is. */
  public Multiaddr withPort(int other) {
    if (port < 0) {
      return this;
    }
    List<Part> parts = split(bytes);
    parts.set(1, Part.port(parts.get(1).protocol, other));
    return new Multiaddr(parts);
  }

  /** What /ip4/IP/ipcidr/BITS and /ip6/IP/ipcidr/BITS stand for. */
  @Nullable Subnet subnet() {
    List<Part> parts = split(bytes);
    InetAddress ip = ip();
    boolean isMask = parts.size() == 2 && parts.get(1).protocol == AddressProtocol.IPCIDR;
    return ip != null && isMask ? new Subnet(ip, parts.get(1).value[0] & 0xff) : null;
  }

  AddressProtocol host() {
    return host;
  }

  /** Whether it ends with the other minus its first part: with /p2p/ID for /dnsaddr/x/p2p/ID. */
  boolean endsLike(Multiaddr other) {
    return toString().endsWith(join(split(other.bytes).stream().skip(1)));
  }

  private static String join(Stream<Part> parts) {
    return parts.map(Part::toString).collect(Collectors.joining());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Multiaddr address && Arrays.equals(bytes, address.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }

  @Override
  public String toString() {
    return join(split(bytes).stream());
  }
}

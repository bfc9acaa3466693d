package io.startrail.agent.mdns;

import io.startrail.addresses.IpText;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import org.jspecify.annotations.Nullable;

/** The mDNS group on one link. It shares the port with the machine's other responders. */
final class GroupSocket implements AutoCloseable {
  private static final int PORT = 5353;
  private static final int HOP_LIMIT = 255;
  private static final InetAddress IPV4_GROUP = IpText.parse("224.0.0.251");
  private static final InetAddress IPV6_GROUP = IpText.parse("ff02::fb");

  private final LocalLink link;
  private final DatagramChannel channel;
  private final InetSocketAddress group;

  private GroupSocket(LocalLink link, DatagramChannel channel, InetSocketAddress group) {
    this.link = link;
    this.channel = channel;
    this.group = group;
  }

  static GroupSocket open(LocalLink link, Selector selector) throws IOException {
    NetworkInterface card = NetworkInterface.getByIndex(link.interfaceIndex());
    if (card == null) {
      throw new IOException("the interface has gone");
    }
    InetAddress address =
        link.isIpv4()
            ? IPV4_GROUP
            : Inet6Address.getByAddress(null, IPV6_GROUP.getAddress(), link.interfaceIndex());
    DatagramChannel channel =
        DatagramChannel.open(
            link.isIpv4() ? StandardProtocolFamily.INET : StandardProtocolFamily.INET6);
    try {
      InetSocketAddress group = new InetSocketAddress(address, PORT);
      channel.setOption(StandardSocketOptions.SO_REUSEADDR, true);
      channel.setOption(StandardSocketOptions.IP_MULTICAST_IF, card);
      channel.setOption(StandardSocketOptions.IP_MULTICAST_TTL, HOP_LIMIT);
      bind(channel, group);
      channel.join(address, card);
      channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
      return new GroupSocket(link, channel, group);
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw e;
    }
  }

  /** The next packet, which is empty if it came from beyond the link. Null if none is waiting. */
  byte @Nullable [] receive(ByteBuffer scratch) throws IOException {
    if (!(channel.receive(scratch.clear()) instanceof InetSocketAddress source)) {
      return null;
    }
    byte[] packet = new byte[link.isNeighbour(source.getAddress()) ? scratch.position() : 0];
    scratch.flip().get(packet);
    return packet;
  }

  void send(byte[] packet) throws IOException {
    channel.send(ByteBuffer.wrap(packet), group);
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException ignored) {
      // The descriptor is released either way.
    }
  }

  /**
   * Binds to the group's address, which keeps out unicast packets from other networks. Windows does
   * not allow that, and gets the wildcard.
   */
  private static void bind(DatagramChannel channel, InetSocketAddress group) throws IOException {
    try {
      channel.bind(group);
    } catch (SocketException e) {
      channel.bind(new InetSocketAddress(PORT));
    }
  }
}

package io.startrail.node.transport.quic;

import io.netty.channel.epoll.Epoll;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.nio.channels.DatagramChannel;

/**
 * Linux's options for a UDP socket that the JDK does not know. They are set through Netty's native
 * library, on the socket's descriptor.
 */
final class LinuxOptions {
  private static final String JDK_PACKAGE = "sun.nio.ch";

  /** The JDK gives the descriptor only to a program that it exports its package to. */
  static final boolean AVAILABLE =
      DatagramChannel.class.getModule().isExported(JDK_PACKAGE, LinuxOptions.class.getModule())
          && Epoll.isAvailable();

  private static final int SOL_IP = 0;
  private static final int SOL_UDP = 17;
  private static final int SOL_IPV6 = 41;
  private static final int IP_MTU_DISCOVER = 10;
  private static final int IPV6_MTU_DISCOVER = 23;
  private static final int PMTUDISC_PROBE = 3;
  private static final int UDP_SEGMENT = 103;

  private final DatagramChannel udp;
  private final Socket socket;

  /** Only if {@link #AVAILABLE}. */
  LinuxOptions(DatagramChannel udp) throws IOException {
    this.udp = udp;
    try {
      socket =
          new Socket(
              (int) Class.forName(JDK_PACKAGE + ".SelChImpl").getMethod("getFDVal").invoke(udp));
    } catch (ReflectiveOperationException e) {
      throw new IOException("this JDK does not give a socket's descriptor", e);
    }
  }

  /** A packet that is too large for the path is then lost, which is how QUIC finds the limit. */
  void forbidFragments() throws IOException {
    set(SOL_IP, IP_MTU_DISCOVER, PMTUDISC_PROBE);
    if (((InetSocketAddress) udp.getLocalAddress()).getAddress() instanceof Inet6Address) {
      set(SOL_IPV6, IPV6_MTU_DISCOVER, PMTUDISC_PROBE);
    }
  }

  /** Has the kernel cut what is sent into packets of this size. Zero turns that off. */
  void cutInto(int packetBytes) throws IOException {
    set(SOL_UDP, UDP_SEGMENT, packetBytes);
  }

  private void set(int level, int option, int value) throws IOException {
    if (!udp.isOpen()) {
      throw new IOException("the socket has closed, and its descriptor may be another's");
    }
    socket.setIntOpt(level, option, value);
  }
}

package io.startrail.node.transport.quic;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.channel.ChannelHandler;
import io.netty.handler.codec.quic.QuicClientCodecBuilder;
import io.netty.handler.codec.quic.QuicCodecBuilder;
import io.netty.handler.codec.quic.QuicServerCodecBuilder;
import io.netty.handler.codec.quic.QuicSslContext;
import io.netty.handler.codec.quic.QuicSslContextBuilder;
import io.netty.handler.ssl.ClientAuth;
import io.startrail.node.secure.TlsIdentity;

/** Makes Netty's QUIC codecs, with libp2p's TLS and this node's transport parameters. */
final class Codecs {
  static final int CONNECTION_ID_BYTES = Long.BYTES;

  private static final String ALPN = "libp2p";

  /** As Kubo's. {@link KeepAlive} keeps a live connection from reaching it. */
  private static final int IDLE_SECONDS = 30;

  /** The packet size and first window with which Kubo starts too. */
  private static final int PACKET_BYTES = 1280;

  private static final int FIRST_WINDOW_PACKETS = 32;

  /** What fits Ethernet. It is probed for only where a probe cannot get through in fragments. */
  private static final int LARGEST_PACKET_BYTES = 1452;

  /** Input is consumed as it comes, so this holds only what has arrived out of order. */
  private static final int RECEIVE_WINDOW = 4 << 20;

  /** Above the swarm's own limit, which makes room by resetting the idlest stream. */
  private static final int STREAMS = 320;

  private final QuicSslContext client;
  private final QuicSslContext server;

  Codecs(TlsIdentity tls) {
    client =
        libp2p(QuicSslContextBuilder.forClient().keyManager(tls.key(), null, tls.certificate()));
    server =
        libp2p(
            QuicSslContextBuilder.forServer(tls.key(), null, tls.certificate())
                .clientAuth(ClientAuth.REQUIRE));
  }

  private static QuicSslContext libp2p(QuicSslContextBuilder builder) {
    return builder
        .trustManager(TlsIdentity.trustManager())
        .endpointIdentificationAlgorithm(null)
        .applicationProtocols(ALPN)
        .earlyData(false)
        .sessionCacheSize(1)
        .build();
  }

  ChannelHandler dialling() {
    return configured(new QuicClientCodecBuilder()).sslContext(client).build();
  }

  /** The handler is added to each connection that a peer starts. */
  ChannelHandler accepting(ChannelHandler initializer) {
    return configured(new QuicServerCodecBuilder()).sslContext(server).handler(initializer).build();
  }

  private static <B extends QuicCodecBuilder<B>> B configured(B builder) {
    return builder
        .localConnectionIdLength(CONNECTION_ID_BYTES)
        .maxIdleTimeout(IDLE_SECONDS, SECONDS)
        .maxSendUdpPayloadSize(LinuxOptions.AVAILABLE ? LARGEST_PACKET_BYTES : PACKET_BYTES)
        .discoverPmtu(LinuxOptions.AVAILABLE)
        .initialCongestionWindowPackets(FIRST_WINDOW_PACKETS)
        .initialMaxData(RECEIVE_WINDOW)
        .initialMaxStreamDataBidirectionalLocal(RECEIVE_WINDOW)
        .initialMaxStreamDataBidirectionalRemote(RECEIVE_WINDOW)
        .initialMaxStreamsBidirectional(STREAMS)
        .activeMigration(false)
        .datagram(1, 1);
  }
}

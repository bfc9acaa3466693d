package io.startrail.node.transport.upgrade;

import io.netty.channel.Channel;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.secure.Credentials;
import io.startrail.node.secure.Identity;
import io.startrail.node.secure.NoiseCodec;
import io.startrail.node.secure.TlsServer;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Endpoint;
import io.startrail.node.transport.yamux.YamuxConnection;
import java.net.InetAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/**
 * Makes connections of byte streams, for all of a node's transports that have no security or
 * streams of their own. A byte stream is an active Netty channel on the node's event loop that
 * reads and writes {@code ByteBuf}s. If a result fails or is cancelled, the channel is closed.
 */
public final class Upgrader {
  private static final Duration HANDSHAKE_TIMEOUT = Duration.ofSeconds(30);

  private final Loop loop;
  private final Credentials credentials;
  private final TlsOffer tls;
  private final TlsFailures failures = new TlsFailures();

  public Upgrader(Loop loop, Identity identity) {
    this.loop = loop;
    this.credentials = new Credentials(identity, YamuxConnection.PROTOCOL);
    this.tls = new TlsOffer(identity);
  }

  /** Starts to get ready for TLS in the background. Until then, peers that dial in get Noise. */
  public void prepareTls() {
    tls.prepare();
  }

  /** For a channel that this node has dialled. It fails unless {@code peer} is at the other end. */
  public CompletableFuture<Connection> outbound(Channel channel, Endpoint remote, PeerId peer) {
    Upgrade upgrade = Upgrade.start(loop, channel, remote, /* dialing= */ true);
    // Noise is the only proposal, so its first message need not wait a round trip for the answer.
    upgrade.negotiate(NoiseCodec.PROTOCOL, agreed -> {});
    upgrade.secureWithNoise(credentials, peer);
    return withTimeout(upgrade);
  }

  /** For a channel that a peer has opened. */
  public CompletableFuture<Connection> inbound(Channel channel, Endpoint remote) {
    Upgrade upgrade = Upgrade.start(loop, channel, remote, /* dialing= */ false);
    InetAddress ip = remote.ip();
    TlsServer server = tls.server();
    if (ip == null || server == null) {
      upgrade.negotiate(NoiseCodec.PROTOCOL, agreed -> upgrade.secureWithNoise(credentials, null));
    } else {
      offerNoiseAndTls(upgrade, server, ip);
    }
    return withTimeout(upgrade);
  }

  private void offerNoiseAndTls(Upgrade upgrade, TlsServer server, InetAddress ip) {
    upgrade.answer(
        proposed ->
            proposed.equals(NoiseCodec.PROTOCOL)
                || (proposed.equals(TlsServer.PROTOCOL) && failures.admitProposal(ip)),
        agreed -> {
          if (agreed.equals(TlsServer.PROTOCOL)) {
            Futures.when(
                upgrade.result(),
                connection -> failures.onSuccess(ip),
                cause -> failures.onFailure(ip, cause));
            upgrade.secureWithTls(server);
          } else {
            upgrade.secureWithNoise(credentials, null);
          }
        });
  }

  private CompletableFuture<Connection> withTimeout(Upgrade upgrade) {
    loop.limit(upgrade.result(), loop.unhurried(HANDSHAKE_TIMEOUT), () -> "the handshake");
    return upgrade.result();
  }
}

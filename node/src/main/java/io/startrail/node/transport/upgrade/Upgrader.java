package io.startrail.node.transport.upgrade;

import static java.util.Objects.requireNonNull;

import io.netty.channel.Channel;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.common.Lru;
import io.startrail.node.loop.Loop;
import io.startrail.node.secure.Credentials;
import io.startrail.node.secure.Identity;
import io.startrail.node.secure.NoiseCodec;
import io.startrail.node.secure.Tls;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Endpoint;
import io.startrail.node.transport.yamux.YamuxConnection;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Collections;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Makes connections of byte streams, for all of a node's transports that have no security or
 * streams of their own. A byte stream is an active Netty channel on the node's event loop that
 * reads and writes {@code ByteBuf}s. If a result fails or is cancelled, the channel is closed.
 */
public final class Upgrader {
  private static final Duration HANDSHAKE_TIMEOUT = Duration.ofSeconds(30);
  private static final int MAX_PEERS_WITHOUT_TLS = 4096;

  /** Makes a connection of a channel that has just been dialled. */
  public interface Handshake {
    CompletableFuture<Connection> start(Channel channel, Endpoint remote);
  }

  private final Loop loop;
  private final Credentials credentials;
  private final TlsOffer offer;
  private final TlsFailures failures = new TlsFailures();
  private final Set<PeerId> withoutTls =
      Collections.newSetFromMap(new Lru<>(MAX_PEERS_WITHOUT_TLS));

  public Upgrader(Loop loop, Identity identity) {
    this.loop = loop;
    this.credentials = new Credentials(identity, YamuxConnection.PROTOCOL);
    this.offer = new TlsOffer(identity);
  }

  /** Sets TLS up now, so that the first peer need not wait for that. */
  public void prepareTls() {
    var unused = offer.load();
  }

  /**
   * Dials with TLS, and again with Noise if the peer does not take that. It fails unless {@code
   * peer} is at the other end.
   *
   * <p>TLS's first message follows the proposal without waiting for the answer. That saves a round
   * trip with every peer that has TLS, as most do, but spoils the channel for one that lacks it. So
   * such a peer is remembered, and pays for a second channel only once.
   *
   * @param open opens a channel to the peer, and gives the result of the handshake on it
   */
  public CompletableFuture<Connection> dial(
      PeerId peer, Function<Handshake, CompletableFuture<Connection>> open) {
    return new Dial(peer, open).start();
  }

  private final class Dial {
    private final PeerId peer;
    private final Function<Handshake, CompletableFuture<Connection>> open;
    private final CompletableFuture<Connection> result = new CompletableFuture<>();
    private boolean proposedTls;

    Dial(PeerId peer, Function<Handshake, CompletableFuture<Connection>> open) {
      this.peer = peer;
      this.open = open;
    }

    CompletableFuture<Connection> start() {
      Futures.when(attempt(this::preferTls), this::finish, this::fallBack);
      return result;
    }

    private CompletableFuture<Connection> attempt(Handshake handshake) {
      CompletableFuture<Connection> attempt = open.apply(handshake);
      Futures.cancelWith(result, attempt);
      return attempt;
    }

    private CompletableFuture<Connection> preferTls(Channel channel, Endpoint remote) {
      // Simulations run on loopback, where Noise keeps their nodes cheap.
      Tls tls = remote.scope() == Scope.LOOPBACK || withoutTls.contains(peer) ? null : offer.load();
      if (tls == null) {
        return outbound(channel, remote, peer);
      }
      proposedTls = true;
      Upgrade upgrade = Upgrade.start(loop, channel, remote, /* dialing= */ true);
      upgrade.negotiate(Tls.PROTOCOL, agreed -> {});
      upgrade.secureWithTls(tls, peer);
      return withTimeout(upgrade);
    }

    /** A peer without TLS may refuse it, or hang up at the bytes that follow the proposal. */
    private void fallBack(Throwable cause) {
      boolean refused = cause instanceof IOException || cause instanceof MalformedException;
      if (!proposedTls || !refused || cause instanceof WrongPeerException || result.isDone()) {
        result.completeExceptionally(cause);
        return;
      }
      Futures.when(
          attempt((channel, remote) -> outbound(channel, remote, peer)),
          connection -> {
            withoutTls.add(peer);
            finish(connection);
          },
          result::completeExceptionally);
    }

    private void finish(Connection connection) {
      if (!result.complete(connection)) {
        connection.close();
      }
    }
  }

  /**
   * For a channel that this node has dialled and cannot dial again, so it uses Noise, which every
   * peer has. It fails unless {@code peer} is at the other end.
   */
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
    if (ip == null) {
      upgrade.negotiate(NoiseCodec.PROTOCOL, agreed -> upgrade.secureWithNoise(credentials, null));
    } else {
      offerNoiseAndTls(upgrade, ip);
    }
    return withTimeout(upgrade);
  }

  private void offerNoiseAndTls(Upgrade upgrade, InetAddress ip) {
    upgrade.answer(
        proposed ->
            proposed.equals(NoiseCodec.PROTOCOL)
                || (proposed.equals(Tls.PROTOCOL)
                    && offer.load() != null
                    && failures.admitProposal(ip)),
        agreed -> {
          if (agreed.equals(Tls.PROTOCOL)) {
            Futures.when(
                upgrade.result(),
                connection -> failures.onSuccess(ip),
                cause -> failures.onFailure(ip, cause));
            upgrade.secureWithTls(requireNonNull(offer.load()), null);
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

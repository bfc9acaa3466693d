package io.startrail.cache.site.share;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.cache.run.Loop;
import java.time.Duration;
import java.util.List;

/** Talks to other caches about one site. What gets lost is made up for by the next heartbeat. */
final class GossipSender {
  static final long HEARTBEAT = Duration.ofSeconds(20).toNanos();

  /** A cache that is silent for this long has left. One that only restarts is back sooner. */
  static final long GONE_AFTER = Duration.ofSeconds(90).toNanos();

  /** A peer gets answers no more often than this, however often it asks. */
  static final long SHORTEST_GAP = Duration.ofSeconds(1).toNanos();

  static final long REQUEST_AGAIN = Duration.ofSeconds(10).toNanos();

  private static final long CALL_TIMEOUT = Duration.ofSeconds(30).toNanos();

  private final Loop loop;
  private final Host host;
  private final Multihash site;

  GossipSender(Loop loop, Host host, Multihash site) {
    this.loop = loop;
    this.host = host;
    this.site = site;
  }

  /** Goes on even if the dial fails, as the peer may be connected because it dialled us. */
  void dial(Provider cache, Runnable then) {
    loop.call(() -> host.connect(cache), CALL_TIMEOUT, (unused, failure) -> then.run());
  }

  void tell(PeerId peer, Gossip.Kind kind, Multihash subject) {
    send(peer, Message.ofWants(List.of(new Gossip(kind, site, subject).toWant())), () -> {});
  }

  void sendBlock(PeerId peer, Multihash hash, byte[] bytes, Runnable done) {
    send(peer, Message.ofBlocks(List.of(Block.of(Cid.v1(Cid.RAW, hash), bytes))), done);
  }

  private void send(PeerId peer, Message message, Runnable done) {
    loop.call(() -> host.send(peer, message), CALL_TIMEOUT, (unused, failure) -> done.run());
  }
}

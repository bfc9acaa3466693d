package io.startrail.cache.peers;

import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Lru;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.wants.Marks;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The peers that were heard from lately. Pings measure them, and let caches know each other. */
public final class Peers {
  private static final int REMEMBERED = 2048;

  private final Context context;
  private final MessageQueues queues;
  private final Map<PeerId, Peer> known = new Lru<>(REMEMBERED);
  private final Map<PeerId, Long> pingedAt = new Lru<>(REMEMBERED);

  public Peers(Context context, MessageQueues queues) {
    this.context = context;
    this.queues = queues;
  }

  public Peer of(PeerId id) {
    return known.computeIfAbsent(id, Peer::new);
  }

  public @Nullable Peer find(PeerId id) {
    return known.get(id);
  }

  public boolean isCache(PeerId id) {
    Peer peer = known.get(id);
    return peer != null && peer.isCache();
  }

  /** The peer has sent a marked want. A ping, being marked too, tells it that this is a cache. */
  public void onMark(PeerId id) {
    Peer peer = of(id);
    if (!peer.isCache()) {
      peer.markAsCache();
      ping(id);
    }
  }

  /** Returns whether this was the answer to a ping. */
  public boolean onPong(PeerId id) {
    Long sentAt = pingedAt.remove(id);
    if (sentAt != null) {
      of(id).answered(context.now() - sentAt);
      queues.send(id, Want.cancel(Marks.PING));
    }
    return sentAt != null;
  }

  /** An answer can no longer come, and a later one would be timed from the wrong want. */
  public void onDisconnect(PeerId id) {
    pingedAt.remove(id);
  }

  void measure(PeerId id) {
    if (!of(id).isMeasured()) {
      ping(id);
    }
  }

  private void ping(PeerId id) {
    boolean needed = context.get(Options.REDIAL) || context.get(Options.LIMIT_COPIES);
    if (needed && context.mode() == Mode.CACHE && pingedAt.putIfAbsent(id, context.now()) == null) {
      queues.send(id, Want.have(Marks.PING, Marks.INTEREST));
    }
  }
}

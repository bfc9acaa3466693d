package io.startrail.cache.serve;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Ledger;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.peers.MessageQueues;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.ExpiringSet;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Options;
import io.startrail.cache.wants.Marks;
import io.startrail.cache.wants.OpenWants;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Answers wants for blocks that the cache has, once the host has allowed each. Wants for other
 * blocks are remembered, and answered if the block arrives.
 */
public final class BitswapServer {
  /** Hears of each block that has been sent. */
  @FunctionalInterface
  public interface Listener {
    void onServed(PeerId reader, Multihash key, int bytes);
  }

  private static final int PERMISSION_CHECKS = 16_384;

  /** Kubo counts its priorities down from the largest int, and other clients stay near zero. */
  private static final int LOWEST_KUBO_PRIORITY = Integer.MAX_VALUE / 2;

  private static final int READERS = 4096;
  private static final long READER_MEMORY = TimeUnit.MINUTES.toNanos(5);

  private final Loop loop;
  private final Host host;
  private final LiveSettings settings;
  private final LiveDenylist denylist;
  private final Stats stats;
  private final Blocks blocks;
  private final OpenWants wants;
  private final MessageQueues queues;
  private final Outbox outbox;
  private final Pushes pushes;
  private final Predicate<Multihash> isShared;
  private final Consumer<Multihash> onLost;
  private final ExpiringSet<PeerId> readers = new ExpiringSet<>(READERS, READER_MEMORY);

  /**
   * Wants for which the host is being asked whether the peer may read the block. A cancel removes
   * one, and the host's answer is then ignored. They are keyed by CID, as a reader that asks under
   * two CIDs waits for an answer under each.
   */
  private final Map<PeerId, Map<Cid, Want>> awaitingPermission = new HashMap<>();

  private int openChecks;

  /**
   * @param isShared whether other caches follow the site that a block belongs to
   * @param onLost hears of each block that was taken for a hit and could not be read
   */
  public BitswapServer(
      Loop loop,
      Host host,
      LiveSettings settings,
      LiveDenylist denylist,
      Stats stats,
      Blocks blocks,
      OpenWants wants,
      MessageQueues queues,
      Random random,
      Predicate<Multihash> isShared,
      Listener onServed,
      Consumer<Multihash> onLost) {
    this.loop = loop;
    this.host = host;
    this.settings = settings;
    this.denylist = denylist;
    this.stats = stats;
    this.blocks = blocks;
    this.wants = wants;
    this.queues = queues;
    this.isShared = isShared;
    this.onLost = onLost;
    this.outbox = new Outbox(loop, host, settings, denylist, stats, blocks, onServed, this::lost);
    this.pushes = new Pushes(loop, random, outbox::add);
  }

  /** Whether the cache has answered a want of this peer's lately. Safe from any thread. */
  public boolean isReader(PeerId peer) {
    return readers.contains(peer);
  }

  /**
   * Answers a want or remembers it.
   *
   * @param owesReply whether a DONT_HAVE is ours to send, as the host did not see the want
   */
  public void want(PeerId peer, Want want, boolean owesReply) {
    if (blocks.has(want.key())) {
      answer(peer, want);
    } else {
      wants.update(peer, want, loop.now());
      if (owesReply) {
        refuse(peer, want);
      }
    }
  }

  public void cancel(PeerId peer, Want cancel) {
    wants.update(peer, cancel, loop.now());
    outbox.cancel(peer, cancel.cid());
    if (!Marks.PING.equals(cancel.cid())) {
      pushes.onCancel(peer, cancel.cid());
    }
    Map<Cid, Want> ofPeer = awaitingPermission.get(peer);
    if (ofPeer != null && ofPeer.remove(cancel.cid()) != null && ofPeer.isEmpty()) {
      awaitingPermission.remove(peer);
    }
  }

  public void forget(PeerId peer) {
    wants.forget(peer);
    outbox.forget(peer);
    pushes.forget(peer);
    awaitingPermission.remove(peer);
  }

  /** Says HAVE to a peer that has not asked, if the host would let it read the block. */
  void offer(PeerId peer, Cid cid) {
    if (openChecks < settings.tableSize(PERMISSION_CHECKS)) {
      openChecks++;
      loop.<Boolean>call(
          () -> host.mayRead(peer, cid),
          Timings.HOST_CALL,
          (allowed, failure) -> {
            openChecks--;
            if (Boolean.TRUE.equals(allowed)) {
              queues.send(peer, new Presence(cid, true));
            }
          });
    }
  }

  /** Answers the wants for a block, if it can now be served. */
  public void deliver(Multihash key) {
    if (!blocks.has(key)) {
      return;
    }
    List<Ledger.Waiting> waiting = wants.take(key);
    if (settings.get(Options.DELIVER_TO_WAITING)) {
      waiting.forEach(each -> answer(each.peer(), each.want()));
    }
  }

  /** A block that peers were left to wait for is not coming after all. */
  public void refuseWaiting(Multihash key) {
    wants.all(key).forEach(each -> refuse(each.peer(), each.want()));
  }

  /** Drops every answer that has not been sent yet, as the cache is no longer to serve. */
  public void standDown() {
    outbox.clear();
    pushes.clear();
    blocks.dropPassing();
    awaitingPermission.clear();
  }

  public void tick() {
    readers.expire(loop.now());
    blocks.expire();
  }

  public void flush() {
    pushes.flush();
    // A presence must not wait behind blocks.
    queues.flush();
    outbox.flush();
  }

  private void answer(PeerId peer, Want want) {
    if (denylist.denies(want.cid())) {
      refuse(peer, want);
      return;
    }
    if (openChecks >= settings.tableSize(PERMISSION_CHECKS)) {
      overflow(peer, want);
      return;
    }
    readers.add(peer, loop.now());
    Map<Cid, Want> ofPeer = awaitingPermission.computeIfAbsent(peer, unused -> new HashMap<>());
    Want earlier = ofPeer.get(want.cid());
    if (earlier != null && earlier.type() == Want.Type.BLOCK) {
      return;
    }
    ofPeer.put(want.cid(), want);
    openChecks++;
    loop.call(
        () -> host.mayRead(peer, want.cid()),
        Timings.HOST_CALL,
        (allowed, failure) -> onPermission(peer, want, Boolean.TRUE.equals(allowed)));
  }

  private void onPermission(PeerId peer, Want want, boolean allowed) {
    openChecks--;
    Map<Cid, Want> ofPeer = awaitingPermission.get(peer);
    if (ofPeer == null || !ofPeer.remove(want.cid(), want)) {
      return;
    }
    if (ofPeer.isEmpty()) {
      awaitingPermission.remove(peer);
    }
    if (!allowed) {
      refuse(peer, want);
    } else if (!blocks.has(want.key())) {
      lost(peer, want);
    } else if (want.type() == Want.Type.HAVE && blocks.sizeOf(want.key()) > Block.INLINE_BYTES) {
      queues.send(peer, new Presence(want.cid(), true));
      followWithBlock(peer, want);
    } else if (!pushes.onWantBlock(peer, want.cid())) {
      if (!outbox.add(peer, want)) {
        overflow(peer, want);
      } else if (needsHaveFirst(peer, want)) {
        queues.send(peer, new Presence(want.cid(), true));
      }
    }
  }

  /**
   * After a HAVE for a followed site's block, sends the block too. It goes at once, unless sibling
   * caches would all send it too or sends are piling up.
   */
  private void followWithBlock(PeerId peer, Want want) {
    if (!blocks.isOfSite(want.key())
        || Marks.isFromCache(want)
        || !settings.get(Options.DELIVER_TO_WAITING)) {
      return;
    }
    boolean atOnce = isFromKubo(want) && outbox.hasRoomToSpare() && !isShared.test(want.key());
    if (!(atOnce && pushes.pushNow(peer, want))) {
      pushes.pushAfterCancel(peer, want);
    }
  }

  private static boolean isFromKubo(Want want) {
    return want.priority() >= LOWEST_KUBO_PRIORITY;
  }

  /**
   * Whether to send HAVE ahead of a block. Kubo searches the DHT, and so finds the origin, when a
   * block is 50 ms late, unless it has heard HAVE for it. Helia would take that HAVE for a refusal.
   */
  private boolean needsHaveFirst(PeerId peer, Want want) {
    return isFromKubo(want)
        && (blocks.isOfSite(want.key()) || isOnLan(peer))
        && blocks.sizeOf(want.key()) > Block.INLINE_BYTES
        && settings.get(Options.DELIVER_TO_WAITING);
  }

  private boolean isOnLan(PeerId peer) {
    InetAddress address = host.addressOf(peer);
    return address != null && Scope.of(address) == Scope.PRIVATE;
  }

  private void lost(PeerId peer, Want want) {
    wants.update(peer, want, loop.now());
    refuse(peer, want);
    onLost.accept(want.key());
  }

  private void overflow(PeerId peer, Want want) {
    stats.count(Event.DROPPED_REPLY);
    lost(peer, want);
  }

  private void refuse(PeerId peer, Want want) {
    if (want.sendDontHave()) {
      queues.send(peer, new Presence(want.cid(), false));
    }
  }
}

package io.startrail.cache.serve;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Options;
import io.startrail.cache.wants.RecentAskers;
import io.startrail.common.Lru;
import java.net.InetAddress;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/**
 * Gets the node into the sessions of readers that have sent it no want. It only ever says HAVE: a
 * lookup names no CID, and a reader drops a block that comes under another CID than its own.
 */
public final class Greetings {
  /** Kubo reads ten blocks ahead, so a reader that needs none of this many needs none. */
  private static final int PER_READER_AND_FILE = 16;

  private static final int REMEMBERED = 4096;

  private static final int GREETINGS_AT_ONCE = 64;
  private static final long GREETING_PERIOD = TimeUnit.SECONDS.toNanos(1);

  private record Greeted(PeerId reader, Multihash root) {}

  private final Loop loop;
  private final Host host;
  private final LiveSettings settings;
  private final BitswapServer server;
  private final RecentAskers askers;
  private final Predicate<PeerId> isCache;
  private final Map<Greeted, Integer> sent;
  private final Set<PeerId> greeted = new HashSet<>();
  private long nextGreeting;

  public Greetings(
      Loop loop,
      Host host,
      LiveSettings settings,
      BitswapServer server,
      RecentAskers askers,
      Predicate<PeerId> isCache) {
    this.loop = loop;
    this.host = host;
    this.settings = settings;
    this.server = server;
    this.askers = askers;
    this.isCache = isCache;
    sent = new Lru<>(settings.tableSize(REMEMBERED));
  }

  /**
   * Tells each neighbour, once, that this site's root is here. Kubo asks a peer that has said HAVE
   * before it searches the DHT, so such a reader never finds the site's origin. A stranger is left
   * alone, as it would from then on send its wants for everything else too.
   */
  public void greetPeers(Cid siteRoot) {
    if (loop.now() < nextGreeting || !settings.get(Options.DELIVER_TO_WAITING)) {
      return;
    }
    nextGreeting = loop.now() + GREETING_PERIOD;
    Set<PeerId> connected = Set.copyOf(host.connectedPeers());
    greeted.retainAll(connected);
    List<PeerId> newcomers =
        connected.stream()
            .filter(peer -> !greeted.contains(peer) && !isCache.test(peer))
            .filter(this::isNeighbour)
            .limit(GREETINGS_AT_ONCE)
            .toList();
    greeted.addAll(newcomers);
    newcomers.forEach(peer -> server.offer(peer, siteRoot));
  }

  /** On this machine or its LAN, or named by the operator. */
  private boolean isNeighbour(PeerId peer) {
    InetAddress address = host.addressOf(peer);
    return (address != null && Scope.of(address) != Scope.PUBLIC)
        || host.isConfigured(peer)
        || settings.get(Options.SITES).stream()
            .flatMap(site -> site.origins().stream())
            .anyMatch(origin -> origin.peer().equals(peer));
  }

  public void onDisconnect(PeerId peer) {
    greeted.remove(peer);
  }

  /** A reader looks up a file that is held, and is greeted for it. */
  public void onLookup(PeerId asker, Cid root) {
    if (!isCache.test(asker) && settings.get(Options.DELIVER_TO_WAITING)) {
      server.offer(asker, root);
    }
  }

  /**
   * A reader no longer wants a site's block, perhaps because the origin was quicker. If it has
   * heard nothing from this node, it would ask only the origin for the site's other files.
   */
  public void onCancel(PeerId reader, Cid siteBlock) {
    if (settings.get(Options.DELIVER_TO_WAITING) && !isCache.test(reader) && greeted.add(reader)) {
      server.offer(reader, siteBlock);
    }
  }

  /**
   * A block below this root has been stored. The readers who made the file popular do not look
   * again while blocks trickle in, but an unasked HAVE for one that they wait for has the effect.
   */
  public void onStored(Multihash root, Cid block) {
    for (PeerId asker : askers.of(root)) {
      if (!server.isReader(asker)
          && !isCache.test(asker)
          && sent.merge(new Greeted(asker, root), 1, Integer::sum) <= PER_READER_AND_FILE
          && settings.get(Options.DELIVER_TO_WAITING)
          && host.addressOf(asker) != null) {
        server.offer(asker, block);
      }
    }
  }
}

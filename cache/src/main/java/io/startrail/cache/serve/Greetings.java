package io.startrail.cache.serve;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Options;
import java.net.InetAddress;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/**
 * Tells each neighbour, once, that a followed site's root is here, with a HAVE that it did not ask
 * for. Kubo asks a peer that has said HAVE before it searches the DHT, so such a reader never finds
 * the site's origin. A stranger is left alone, as it would from then on send its wants for
 * everything else too.
 */
public final class Greetings {
  private static final int GREETINGS_AT_ONCE = 64;
  private static final long GREETING_PERIOD = TimeUnit.SECONDS.toNanos(1);

  private final Loop loop;
  private final Host host;
  private final LiveSettings settings;
  private final BitswapServer server;
  private final Predicate<PeerId> isCache;
  private final Set<PeerId> greeted = new HashSet<>();
  private long nextGreeting;

  public Greetings(
      Loop loop,
      Host host,
      LiveSettings settings,
      BitswapServer server,
      Predicate<PeerId> isCache) {
    this.loop = loop;
    this.host = host;
    this.settings = settings;
    this.server = server;
    this.isCache = isCache;
  }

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
        || settings.sites().stream()
            .flatMap(site -> site.origins().stream())
            .anyMatch(origin -> origin.peer().equals(peer));
  }

  public void onDisconnect(PeerId peer) {
    greeted.remove(peer);
  }
}

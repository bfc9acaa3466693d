package io.startrail.cache.peers;

import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.turns.Turns;
import io.startrail.cache.wants.Marks;
import io.startrail.common.Lru;
import io.startrail.retrieval.client.ScopedUrl;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The peers that were heard from lately. Pings measure them, and let caches know each other. */
public final class Peers {
  private static final int REMEMBERED = 2048;

  private final Loop loop;
  private final LiveSettings settings;
  private final MessageQueues queues;
  private final long ownPosition;
  private final Map<PeerId, Peer> known = new Lru<>(REMEMBERED);
  private final Map<PeerId, Long> pingedAt = new Lru<>(REMEMBERED);
  private final Map<PeerId, ScopedUrl> originGateways = new HashMap<>();
  private List<SiteEntry> sitesOfGateways = List.of();
  private long shortestRoundTrip;

  /** The median, or 0 if none is known. */
  private long usualRoundTrip;

  private boolean measuredSinceSurvey;

  public Peers(Loop loop, Host host, LiveSettings settings, MessageQueues queues) {
    this.loop = loop;
    this.settings = settings;
    this.queues = queues;
    this.ownPosition = Turns.positionOf(host.self().multihash());
  }

  public long ownPosition() {
    return ownPosition;
  }

  public Peer of(PeerId id) {
    return known.computeIfAbsent(id, unused -> new Peer(id, null));
  }

  public Peer of(ScopedUrl gateway) {
    return known.compute(
        Gateway.idOf(gateway),
        (id, peer) ->
            peer != null && peer.gateway() != null ? peer : new Peer(id, new Gateway(gateway)));
  }

  /** Those of the IDs that stand for a gateway in some site's {@code Origins}. */
  public List<Peer> originGatewaysAmong(List<PeerId> ids) {
    List<SiteEntry> sites = settings.sites();
    if (!sites.equals(sitesOfGateways)) {
      originGateways.clear();
      sites.forEach(
          site -> site.gateways().forEach(url -> originGateways.put(Gateway.idOf(url), url)));
    }
    sitesOfGateways = sites;
    return ids.stream().map(originGateways::get).filter(Objects::nonNull).map(this::of).toList();
  }

  public boolean isCache(PeerId id) {
    Peer peer = known.get(id);
    return peer != null && peer.isCache();
  }

  /** "Nearby" is relative to the closest peer, so it needs no tuning for a LAN or for a WAN. */
  public boolean isNearby(Peer peer) {
    return peer.isMeasured() && peer.roundTrip() <= 2 * shortestRoundTrip + Timings.REPLY_SLACK;
  }

  /** Many peers never answer a want, so they get two usual round trips. */
  public long replyWait() {
    return Math.max(
        Timings.LEAST_REPLY_WAIT, Math.min(2 * usualRoundTrip, Timings.MOST_REPLY_WAIT));
  }

  /**
   * The peer has sent a want with a cache's priority (see {@link Marks}). It is noted as a cache
   * and pinged, which tells it that this node is one too.
   */
  public void onMark(PeerId id) {
    of(id).markAsCache();
    measure(id);
  }

  /** Pings a peer whose round trip is unknown. Returns whether its answer is awaited. */
  public boolean measure(PeerId id) {
    boolean needed = settings.get(Options.TAKE_TURNS) || settings.get(Options.LIMIT_COPIES);
    if (!needed || settings.mode() != Mode.CACHE || of(id).isMeasured()) {
      return false;
    }
    if (pingedAt.putIfAbsent(id, loop.now()) == null) {
      queues.send(id, Want.have(Marks.PING, Marks.INTEREST));
    }
    return true;
  }

  public void onPong(PeerId id) {
    Long sentAt = pingedAt.remove(id);
    if (sentAt != null) {
      of(id).answered(loop.now() - sentAt);
      queues.send(id, Want.cancel(Marks.PING));
      measuredSinceSurvey = true;
    }
  }

  /** Forgets an unanswered ping, so that a reply after reconnecting is not timed from it. */
  public void onDisconnect(PeerId id) {
    pingedAt.remove(id);
  }

  /** Works out the shortest and the usual round trip again, if there is a new one. */
  public void survey() {
    if (measuredSinceSurvey) {
      measuredSinceSurvey = false;
      long[] trips =
          known.values().stream()
              .filter(Peer::isMeasured)
              .mapToLong(Peer::roundTrip)
              .sorted()
              .toArray();
      shortestRoundTrip = trips.length == 0 ? 0 : trips[0];
      usualRoundTrip = trips.length == 0 ? 0 : trips[trips.length / 2];
    }
  }
}

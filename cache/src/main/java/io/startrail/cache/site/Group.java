package io.startrail.cache.site;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.names.ContentPath;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The other caches that follow a site, and the exchange of summaries with them. */
final class Group {
  static final int MOST_SIBLINGS = 32;

  private static final long HEARTBEAT = Duration.ofSeconds(20).toNanos();

  /** Long enough for a sibling to restart without its part moving. */
  private static final long GONE = Duration.ofSeconds(90).toNanos();

  private static final long STALLED = Duration.ofMinutes(5).toNanos();
  private static final long SHORTEST_GAP = Duration.ofSeconds(1).toNanos();
  private static final long CALL_TIMEOUT = Duration.ofSeconds(30).toNanos();
  private static final long REQUEST_AGAIN = Duration.ofSeconds(10).toNanos();

  /** For the caches that a search found to answer, and for others that start now to show up. */
  private static final long GATHERING = Duration.ofSeconds(3).toNanos();

  private static final long LONGEST_GATHERING = Duration.ofMinutes(1).toNanos();

  private final Services services;
  private final Host host;
  private final Multihash key;
  private final Rendezvous rendezvous;
  private final Map<PeerId, Sibling> siblings = new LinkedHashMap<>();

  /** The last two, as a request may cross the news. */
  private Map<Multihash, Summary> published;

  private final long created;
  private volatile Assignment assignment;
  private Multihash newest;
  private long summaryBytes = Summary.MAX_BYTES;
  private long nextHeartbeat;
  private long lastJoin;
  private boolean gathered;
  private boolean everShared;

  Group(Services services, ContentPath site, Summary first) {
    this.services = services;
    host = services.host();
    key = Gossip.keyOf(site);
    rendezvous = new Rendezvous(services, key, this::greet);
    assignment = new Assignment(host.self(), List.of());
    created = services.now();
    newest = nameOf(first);
    published = Map.of(newest, first);
  }

  Multihash key() {
    return key;
  }

  /** From any thread. A new instance whenever something has changed. */
  Assignment assignment() {
    return assignment;
  }

  /** Whether the caches that exist have had their chance to be found. */
  boolean isGathered() {
    return gathered;
  }

  /** A cache that is left alone goes on holding what it can, as the origin may be gone too. */
  boolean wasEverShared() {
    return everShared;
  }

  boolean hasSiblings() {
    return !siblings.isEmpty();
  }

  boolean knows(PeerId peer) {
    return siblings.containsKey(peer);
  }

  /** Bounds the bytes of all siblings' summaries together. */
  void allow(long bytes) {
    summaryBytes = bytes;
  }

  void publish(Summary summary) {
    Multihash name = nameOf(summary);
    Summary last = published.get(newest);
    if (last != null && !name.equals(newest)) {
      published = Map.of(newest, last, name, summary);
      newest = name;
      nextHeartbeat = services.now();
    }
  }

  /** There is new work to divide, so every sibling gets time to take its part. */
  void expectProgress() {
    for (Sibling sibling : siblings.values()) {
      sibling.lastProgress = services.now();
      sibling.stalled = false;
    }
    reassign();
  }

  void tick() {
    long now = services.now();
    rendezvous.tick();
    lastJoin = rendezvous.hasSearched() ? lastJoin : now;
    gathered |= now - lastJoin >= GATHERING || now - created >= LONGEST_GATHERING;
    if (siblings.values().removeIf(sibling -> now - sibling.lastHeard > GONE)) {
      expectProgress();
    }
    for (Sibling sibling : siblings.values()) {
      requestSummary(sibling);
      if (!sibling.stalled && now - sibling.lastProgress > STALLED) {
        sibling.stalled = true;
        reassign();
      }
    }
    if (now >= nextHeartbeat) {
      nextHeartbeat = now + HEARTBEAT;
      siblings.keySet().forEach(peer -> tell(peer, Gossip.Kind.NEWS, newest));
    }
  }

  void onGossip(PeerId peer, Gossip gossip) {
    long now = services.now();
    Sibling sibling = siblings.get(peer);
    if (gossip.kind() == Gossip.Kind.REQUEST) {
      if (sibling != null) {
        answer(sibling, gossip.summary());
      }
      return;
    }
    boolean stranger = sibling == null;
    if (sibling == null) {
      if (siblings.size() >= MOST_SIBLINGS) {
        return;
      }
      sibling = new Sibling(new Provider(peer, List.of()), gossip.summary());
      siblings.put(peer, sibling);
      lastJoin = now;
    }
    sibling.lastHeard = now;
    sibling.offered = gossip.summary();
    if (!sibling.connected) {
      sibling.connected = true;
      reassign();
    }
    if ((stranger || gossip.kind() == Gossip.Kind.GREETING) && now >= sibling.nextReply) {
      sibling.nextReply = now + SHORTEST_GAP;
      tell(peer, Gossip.Kind.NEWS, newest);
    }
    requestSummary(sibling);
  }

  void onDisconnect(PeerId peer) {
    Sibling sibling = siblings.get(peer);
    if (sibling != null) {
      sibling.connected = false;
      reassign();
    }
  }

  private static Multihash nameOf(Summary summary) {
    return Cid.ofRaw(summary.wire()).multihash();
  }

  private void greet(Provider found) {
    Sibling known = siblings.get(found.peer());
    if (known == null || !known.connected) {
      services
          .loop()
          .call(
              () -> host.connect(found),
              CALL_TIMEOUT,
              // It may be connected already, as one who dialled in.
              (unused, failure) -> tell(found.peer(), Gossip.Kind.GREETING, newest));
    }
  }

  private void requestSummary(Sibling sibling) {
    Multihash wanted = sibling.offered;
    if (!sibling.connected
        || wanted.equals(sibling.received)
        || services.now() < sibling.nextRequest) {
      return;
    }
    PeerId peer = sibling.provider.peer();
    sibling.nextRequest = services.now() + REQUEST_AGAIN;
    services
        .downloads()
        .expect(peer, Cid.v1(Cid.RAW, wanted), bytes -> onSummary(sibling, wanted, bytes));
    tell(peer, Gossip.Kind.REQUEST, wanted);
  }

  private void onSummary(Sibling sibling, Multihash name, byte[] bytes) {
    long others =
        siblings.values().stream()
            .filter(other -> !other.equals(sibling))
            .mapToLong(other -> other.summary == null ? 0 : other.summary.wire().length)
            .sum();
    boolean joined = sibling.summary == null;
    PeerId peer = sibling.provider.peer();
    List<String> addresses = host.listenAddressesOf(peer);
    sibling.provider = addresses.isEmpty() ? sibling.provider : new Provider(peer, addresses);
    sibling.summary = others + bytes.length > summaryBytes ? null : Summary.decode(bytes);
    sibling.received = name;
    sibling.nextRequest = services.now() + 2 * SHORTEST_GAP;
    sibling.lastProgress = services.now();
    sibling.stalled = false;
    if (joined && sibling.summary != null) {
      everShared = true;
      expectProgress();
    } else {
      reassign();
    }
  }

  private void answer(Sibling sibling, Multihash name) {
    Summary summary = published.get(name);
    if (summary != null && services.now() >= sibling.nextAnswer) {
      sibling.nextAnswer = Long.MAX_VALUE;
      Block block = Block.of(Cid.v1(Cid.RAW, name), summary.wire());
      send(
          sibling.provider.peer(),
          Message.ofBlocks(List.of(block)),
          () -> sibling.nextAnswer = services.now() + SHORTEST_GAP);
    }
  }

  private void tell(PeerId peer, Gossip.Kind kind, Multihash summary) {
    send(peer, Message.ofWants(List.of(new Gossip(kind, key, summary).toWant())), () -> {});
  }

  private void send(PeerId peer, Message message, Runnable done) {
    services
        .loop()
        .call(() -> host.send(peer, message), CALL_TIMEOUT, (unused, failure) -> done.run());
  }

  private void reassign() {
    List<Assignment.Member> members = new ArrayList<>();
    for (Sibling sibling : siblings.values()) {
      if (sibling.summary != null) {
        members.add(
            new Assignment.Member(
                sibling.provider, sibling.summary, sibling.connected, sibling.stalled));
      }
    }
    assignment = new Assignment(host.self(), List.copyOf(members));
  }
}

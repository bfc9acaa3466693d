package io.startrail.cache.site.share;

import static io.startrail.cache.site.share.GossipSender.GONE_AFTER;
import static io.startrail.cache.site.share.GossipSender.HEARTBEAT;
import static io.startrail.cache.site.share.GossipSender.REQUEST_AGAIN;
import static io.startrail.cache.site.share.GossipSender.SHORTEST_GAP;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.announce.Announcer;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.cache.run.LookupQueue;
import io.startrail.cache.run.Loop;
import io.startrail.names.ContentPath;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Keeps track of the other caches that follow a site, and swaps summaries with them.
 *
 * <p>A summary may be large, so caches pass only its hash around and fetch it when that changes.
 * When A finds B on the DHT, it dials B and sends a {@code GREETING} with the hash of its summary.
 * B answers {@code NEWS} with its own hash. Each then sends a {@code REQUEST} for the hash that it
 * lacks, and gets that summary as a block. From then on each sends {@code NEWS} when its summary
 * changes, and as a heartbeat.
 */
public final class SiblingGroup {
  public static final int MOST_SIBLINGS = 32;

  /** What a group reports. */
  public interface Listener {
    /** A sibling has come or gone, or what is known of one has changed. */
    void onAssignment(Assignment assignment);

    /** The caches that exist have had time to be found, so the site can be divided. Comes once. */
    void onSettled();
  }

  /** What is known of another cache. Times are the loop's. */
  private static final class Member {
    Provider provider;
    boolean connected = true;
    long lastHeard;

    /** The hash that it last gave for its summary. */
    Multihash offered;

    /** The hash of the last summary that came from it. */
    @Nullable Multihash received;

    /** Null until one has come, and if the last one was refused. */
    @Nullable Summary summary;

    long lastProgress;
    boolean stalled;

    /** The earliest times to ask it for a summary, to send it ours, and to answer a greeting. */
    long nextRequest;

    long nextAnswer;
    long nextReply;

    Member(Provider provider, Multihash offered) {
      this.provider = provider;
      this.offered = offered;
    }
  }

  /** A sibling whose summary has not changed for this long is not going to take more blocks. */
  private static final long STALLED_AFTER = Duration.ofMinutes(5).toNanos();

  /** The group has settled once nobody has joined for this long after the first search. */
  private static final long SETTLING = Duration.ofSeconds(3).toNanos();

  private static final long LONGEST_SETTLING = Duration.ofMinutes(1).toNanos();

  private final Loop loop;
  private final Host host;
  private final SummaryReceiver receiver;
  private final Listener listener;
  private final Multihash key;
  private final GossipSender sender;
  private final Rendezvous rendezvous;
  private final Map<PeerId, Member> members = new LinkedHashMap<>();
  private final long created;

  /** This cache's last two summaries by hash, as a request for one may cross news of the next. */
  private Map<Multihash, Summary> published;

  private Multihash newest;
  private long mostSummaryBytes = Summary.MAX_BYTES;
  private long nextHeartbeat;
  private long lastJoin;
  private boolean settled;

  public SiblingGroup(
      Loop loop,
      Host host,
      Announcer announcer,
      LookupQueue lookups,
      SummaryReceiver receiver,
      ContentPath site,
      Listener listener) {
    this.loop = loop;
    this.host = host;
    this.receiver = receiver;
    this.listener = listener;
    key = Gossip.keyOf(site);
    sender = new GossipSender(loop, host, key);
    rendezvous = new Rendezvous(loop, host, announcer, lookups, key, this::greet);
    created = loop.now();
    Summary empty = new Summary.Builder(0, false, Summary.seedOf(host.self())).build();
    newest = hashOf(empty);
    published = Map.of(newest, empty);
  }

  /** Whether any other cache has been heard from, with a summary or without. */
  public boolean hasSiblings() {
    return !members.isEmpty();
  }

  public boolean isSibling(PeerId peer) {
    return members.containsKey(peer);
  }

  /** Bounds the memory of all siblings' summaries together. */
  public void limitSummaries(long bytes) {
    mostSummaryBytes = bytes;
  }

  /** Offers the siblings a new summary of what this cache holds. */
  public void publish(Summary summary) {
    Multihash hash = hashOf(summary);
    Summary last = published.get(newest);
    if (last != null && !hash.equals(newest)) {
      published = Map.of(newest, last, hash, summary);
      newest = hash;
      nextHeartbeat = loop.now();
    }
  }

  /** There are new blocks to divide, so no sibling counts as stalled until it has had time. */
  public void expectProgress() {
    for (Member member : members.values()) {
      member.lastProgress = loop.now();
      member.stalled = false;
    }
    reassign();
  }

  public void tick() {
    long now = loop.now();
    rendezvous.tick();
    lastJoin = rendezvous.hasSearched() ? lastJoin : now;
    if (!settled && (now - lastJoin >= SETTLING || now - created >= LONGEST_SETTLING)) {
      settled = true;
      listener.onSettled();
    }
    if (members.values().removeIf(member -> now - member.lastHeard > GONE_AFTER)) {
      expectProgress();
    }
    for (Member member : members.values()) {
      requestSummary(member);
      if (!member.stalled && now - member.lastProgress > STALLED_AFTER) {
        member.stalled = true;
        reassign();
      }
    }
    if (now >= nextHeartbeat) {
      nextHeartbeat = now + HEARTBEAT;
      members.keySet().forEach(peer -> sender.tell(peer, Gossip.Kind.NEWS, newest));
    }
  }

  /** Ignores gossip about another site, and about records. */
  public void onGossip(PeerId peer, Gossip gossip) {
    if (!gossip.site().equals(key)) {
      return;
    }
    Member member = members.get(peer);
    if (gossip.kind() == Gossip.Kind.GREETING || gossip.kind() == Gossip.Kind.NEWS) {
      onOffer(peer, gossip);
    } else if (gossip.kind() == Gossip.Kind.REQUEST && member != null) {
      sendSummary(member, gossip.subject());
    }
  }

  public void onDisconnect(PeerId peer) {
    Member member = members.get(peer);
    if (member != null) {
      member.connected = false;
      reassign();
    }
  }

  private static Multihash hashOf(Summary summary) {
    return Cid.ofRaw(summary.wire()).multihash();
  }

  private void greet(Provider found) {
    Member known = members.get(found.peer());
    if (known == null || !known.connected) {
      sender.dial(found, () -> sender.tell(found.peer(), Gossip.Kind.GREETING, newest));
    }
  }

  /** A peer has named its summary, which makes it a sibling if it was not one yet. */
  private void onOffer(PeerId peer, Gossip gossip) {
    long now = loop.now();
    Member member = members.get(peer);
    boolean stranger = member == null;
    if (member == null) {
      if (members.size() >= MOST_SIBLINGS) {
        return;
      }
      member = new Member(new Provider(peer, List.of()), gossip.subject());
      members.put(peer, member);
      lastJoin = now;
    }
    member.lastHeard = now;
    member.offered = gossip.subject();
    if (!member.connected) {
      member.connected = true;
      reassign();
    }
    if ((stranger || gossip.kind() == Gossip.Kind.GREETING) && now >= member.nextReply) {
      member.nextReply = now + SHORTEST_GAP;
      sender.tell(peer, Gossip.Kind.NEWS, newest);
    }
    requestSummary(member);
  }

  private void requestSummary(Member member) {
    Multihash wanted = member.offered;
    if (!member.connected || wanted.equals(member.received) || loop.now() < member.nextRequest) {
      return;
    }
    PeerId peer = member.provider.peer();
    member.nextRequest = loop.now() + REQUEST_AGAIN;
    receiver.expect(peer, Cid.v1(Cid.RAW, wanted), bytes -> onSummary(member, wanted, bytes));
    sender.tell(peer, Gossip.Kind.REQUEST, wanted);
  }

  private void onSummary(Member member, Multihash hash, byte[] bytes) {
    long others =
        members.values().stream()
            .filter(other -> !other.equals(member))
            .mapToLong(other -> other.summary == null ? 0 : other.summary.wire().length)
            .sum();
    boolean first = member.summary == null;
    PeerId peer = member.provider.peer();
    List<String> addresses = host.listenAddressesOf(peer);
    member.provider = addresses.isEmpty() ? member.provider : new Provider(peer, addresses);
    member.summary = others + bytes.length > mostSummaryBytes ? null : Summary.decode(bytes);
    member.received = hash;
    member.nextRequest = loop.now() + 2 * SHORTEST_GAP;
    member.lastProgress = loop.now();
    member.stalled = false;
    if (first && member.summary != null) {
      expectProgress();
    } else {
      reassign();
    }
  }

  private void sendSummary(Member member, Multihash hash) {
    Summary summary = published.get(hash);
    if (summary != null && loop.now() >= member.nextAnswer) {
      member.nextAnswer = Long.MAX_VALUE;
      sender.sendBlock(
          member.provider.peer(),
          hash,
          summary.wire(),
          () -> member.nextAnswer = loop.now() + SHORTEST_GAP);
    }
  }

  private void reassign() {
    List<Assignment.Sibling> siblings = new ArrayList<>();
    for (Member member : members.values()) {
      if (member.summary != null) {
        siblings.add(
            new Assignment.Sibling(
                member.provider, member.summary, member.connected, member.stalled));
      }
    }
    listener.onAssignment(new Assignment(host.self(), List.copyOf(siblings)));
  }
}

package io.startrail.cache.site.share;

import static io.startrail.cache.site.share.GossipSender.GONE_AFTER;
import static io.startrail.cache.site.share.GossipSender.HEARTBEAT;
import static io.startrail.cache.site.share.GossipSender.REQUEST_AGAIN;
import static io.startrail.cache.site.share.GossipSender.SHORTEST_GAP;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.announce.Announcer;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.cache.run.LookupQueue;
import io.startrail.cache.run.Loop;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Swaps one IPNS name's record with the other caches whose sites lead through that name, so that a
 * new version reaches them all without waiting for the TTL.
 *
 * <p>They meet where the caches of the site {@code /ipns/KEY} do, whatever their own sites are
 * called. Each sends {@code RECORD} with the hash of its record when that changes, and as a
 * heartbeat. One that lacks that record sends {@code RECORD_REQUEST}, and gets it as a block.
 */
public final class RecordGroup {
  private static final Multihash NO_RECORD = Cid.ofRaw(new byte[0]).multihash();

  /** What is known of another cache. Times are the loop's. */
  private static final class Member {
    long lastHeard;
    long nextHeartbeat;
    long nextRequest;
    long nextAnswer;

    /** The hashes that it last gave, that it was last asked for, and that last came from it. */
    Multihash offered = NO_RECORD;

    Multihash requested = NO_RECORD;
    Multihash received = NO_RECORD;
  }

  private final Loop loop;
  private final SummaryReceiver receiver;
  private final Name.Key name;
  private final Consumer<IpnsRecord> onRecord;
  private final Multihash key;
  private final GossipSender sender;
  private final Rendezvous rendezvous;
  private final Map<PeerId, Member> members = new LinkedHashMap<>();

  private @Nullable IpnsRecord record;
  private Multihash hash = NO_RECORD;

  /** {@code onRecord} gets higher records that the name's key has signed. They may have expired. */
  public RecordGroup(
      Loop loop,
      Host host,
      Announcer announcer,
      LookupQueue lookups,
      SummaryReceiver receiver,
      Name.Key name,
      Consumer<IpnsRecord> onRecord) {
    this.loop = loop;
    this.receiver = receiver;
    this.name = name;
    this.onRecord = onRecord;
    key = Gossip.keyOf(ContentPath.of(name));
    sender = new GossipSender(loop, host, key);
    rendezvous = new Rendezvous(loop, host, announcer, lookups, key, this::greet);
  }

  /**
   * Tells the others of a change, and asks them for what this cache lacks.
   *
   * @param newest this cache's record of the name
   * @param isSite whether {@code /ipns/KEY} is followed, whose {@link SiblingGroup} finds the
   *     others
   */
  public void tick(@Nullable IpnsRecord newest, boolean isSite) {
    long now = loop.now();
    if (!isSite) {
      rendezvous.tick();
    }
    if (newest != null && !newest.equals(record)) {
      record = newest;
      hash = Cid.ofRaw(newest.toBytes()).multihash();
      members.values().forEach(member -> member.nextHeartbeat = now);
    }
    members.values().removeIf(member -> now - member.lastHeard > GONE_AFTER);
    members.forEach(this::attend);
  }

  /** Any gossip about the name makes its sender a member. Ignores that about another. */
  public void onGossip(PeerId peer, Gossip gossip) {
    if (!gossip.site().equals(key)
        || (!members.containsKey(peer) && members.size() >= SiblingGroup.MOST_SIBLINGS)) {
      return;
    }
    Member member = members.computeIfAbsent(peer, unused -> new Member());
    member.lastHeard = loop.now();
    if (gossip.kind() == Gossip.Kind.RECORD) {
      member.offered = gossip.subject();
    } else if (gossip.kind() == Gossip.Kind.RECORD_REQUEST) {
      sendRecord(peer, member, gossip.subject());
    }
    attend(peer, member);
  }

  /** It is a stranger when it comes back, and so is told of the record at once. */
  public void onDisconnect(PeerId peer) {
    members.remove(peer);
  }

  private void greet(Provider found) {
    if (!members.containsKey(found.peer())) {
      sender.dial(found, () -> sender.tell(found.peer(), Gossip.Kind.RECORD, hash));
    }
  }

  private void attend(PeerId peer, Member member) {
    long now = loop.now();
    if (now >= member.nextHeartbeat) {
      member.nextHeartbeat = now + HEARTBEAT;
      sender.tell(peer, Gossip.Kind.RECORD, hash);
    }
    Multihash wanted = member.offered;
    if (wanted.equals(NO_RECORD) || wanted.equals(hash) || wanted.equals(member.received)) {
      return;
    }
    if (now >= member.nextRequest + (wanted.equals(member.requested) ? REQUEST_AGAIN : 0)) {
      member.requested = wanted;
      member.nextRequest = now + 2 * SHORTEST_GAP;
      receiver.expect(peer, Cid.v1(Cid.RAW, wanted), bytes -> onBytes(member, wanted, bytes));
      sender.tell(peer, Gossip.Kind.RECORD_REQUEST, wanted);
    }
  }

  private void onBytes(Member member, Multihash received, byte[] bytes) {
    member.received = received;
    IpnsRecord verified;
    try {
      verified = IpnsRecord.verify(name, bytes);
    } catch (MalformedException forged) {
      return;
    }
    if (verified.supersedes(record)) {
      onRecord.accept(verified);
    }
  }

  private void sendRecord(PeerId peer, Member member, Multihash wanted) {
    if (record != null && wanted.equals(hash) && loop.now() >= member.nextAnswer) {
      member.nextAnswer = Long.MAX_VALUE;
      sender.sendBlock(
          peer, hash, record.toBytes(), () -> member.nextAnswer = loop.now() + SHORTEST_GAP);
    }
  }
}

package io.startrail.kademlia;

import io.startrail.bitswap.PeerId;
import io.startrail.common.Lru;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Decides which peers count as live servers of one DHT. It keeps the routing table, the servers
 * that are skipped because they could not be reached, and a few former members to fall back on.
 */
final class Membership {
  private static final int MAX_DEAD = 4096;
  private static final Duration FIRST_BACKOFF = Duration.ofMinutes(1);
  private static final Duration LONGEST_BACKOFF = Duration.ofMinutes(10);
  private static final int MAX_LOST = 32;
  private static final long LOST_MEMORY = Duration.ofHours(1).toNanos();
  private static final long RETRY_PAUSE = Duration.ofSeconds(10).toNanos();

  /** A server that was dropped from the table, and when. */
  private record Lost(Contact server, long at) {}

  final RoutingTable table;
  private final DhtNetwork network;
  private final DhtTransport transport;
  private final Scheduler scheduler;
  private final int k;
  private final UnreachablePeers dead;
  private final Map<PeerId, Lost> lost = new Lru<>(MAX_LOST);
  private long retriedAt;

  Membership(DhtNetwork network, DhtTransport transport, Scheduler scheduler, int k) {
    this.network = network;
    this.transport = transport;
    this.scheduler = scheduler;
    this.k = k;
    this.table = new RoutingTable(transport.self().id(), k);
    this.dead = new UnreachablePeers(scheduler, MAX_DEAD, FIRST_BACKOFF, LONGEST_BACKOFF);
    this.retriedAt = scheduler.now() - RETRY_PAUSE;
  }

  /**
   * The peer with only the addresses that this DHT may use: the LAN DHT dials none outside the LAN.
   */
  Contact asMember(Contact peer) {
    return network == DhtNetwork.PUBLIC ? peer : peer.keeping(transport::isNearby);
  }

  /** Whether a connected peer may take part. From any thread. */
  boolean allows(PeerId peer) {
    if (network == DhtNetwork.PUBLIC) {
      return true;
    }
    DhtTransport.Connected connected = transport.connected(peer);
    return connected != null && connected.neighbour();
  }

  /** Whether a connected server should be asked something, so that it can enter the table. */
  boolean wants(DhtTransport.Connected server) {
    Contact member = asMember(server.contact());
    return transport.canDial(member) && table.wants(member, server.ip());
  }

  boolean isDead(Contact server) {
    return dead.isBackingOff(server);
  }

  /** The peer has connected anew, so its past failures no longer count. */
  void returned(PeerId server) {
    dead.forget(server);
  }

  void answered(Contact asked) {
    dead.forget(asked.id());
    DhtTransport.Connected connected = transport.connected(asked.id());
    if (connected == null
        || (network == DhtNetwork.LAN && !transport.serves(asked.id(), network))) {
      return;
    }
    // What the peer says of itself is better than what a third party said.
    Contact member = asMember(transport.canDial(connected.contact()) ? connected.contact() : asked);
    boolean wasAlone = table.size() == 0;
    if (transport.canDial(member) && table.add(member, connected.ip(), scheduler.now())) {
      lost.remove(member.id());
      if (wasAlone) {
        // If all seemed to die, it was this node's own link that was down.
        dead.clear();
      }
    }
  }

  /**
   * Backs off from the server. It leaves the table only if all the addresses there were among those
   * that failed, as a third party may have given false ones.
   */
  void unreachable(Contact server) {
    dead.failed(server);
    Contact known = table.get(server.id());
    if (known != null && known.addsNothingTo(server)) {
      table.remove(server.id());
      lost.put(server.id(), new Lost(known, scheduler.now()));
    }
  }

  /** Whom to ask first on the way to a key. */
  List<Contact> seeds(byte[] key) {
    List<Contact> seeds = new ArrayList<>(table.closest(key, server -> true));
    if (seeds.size() < k) {
      transport.knownServers(network).forEach(server -> seeds.add(asMember(server)));
    }
    return seeds;
  }

  /**
   * The former members to try again now, while the table has fewer than k servers. This is how a
   * node finds its way back after its own link was down.
   */
  List<Contact> takeLostToRetry() {
    long now = scheduler.now();
    if (table.size() >= k || now - retriedAt < RETRY_PAUSE) {
      return List.of();
    }
    retriedAt = now;
    lost.values().removeIf(one -> now - one.at > LOST_MEMORY);
    return lost.values().stream()
        .map(Lost::server)
        .filter(server -> table.size() == 0 || !isDead(server))
        .toList();
  }
}

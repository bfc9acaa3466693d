package io.startrail.node.exchange;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.node.loop.Loop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A session that chooses peers as Kubo 0.43 does on the public network, for simulations of its
 * readers.
 *
 * <p>It does not weigh a peer's speed or queue. Each want-block goes to a random member of the
 * session, whose weight is one plus the blocks that it was the first to deliver. So a member that
 * has delivered three blocks is four times as likely to be chosen as one that has just joined.
 */
final class KuboSession implements Session {
  private static final long FIRST_IDLE = Duration.ofSeconds(1).toNanos();
  private static final long BASE_IDLE = Duration.ofMillis(500).toNanos();
  private static final long SEARCH_PERIOD = Duration.ofMinutes(1).toNanos();
  private static final int MAX_REFUSALS_IN_A_ROW = 16;
  private static final int MAX_SEARCHES = 8;

  private final Loop loop;
  private final BitswapClient client;
  private final KuboPeers peers;
  private final ProviderSearch.Router router;
  private final Map<Multihash, KuboWant> pending = new LinkedHashMap<>();
  private final Set<PeerId> members = new LinkedHashSet<>();
  private final Set<PeerId> newMembers = new LinkedHashSet<>();
  private final Map<PeerId, Integer> deliveredFirst = new HashMap<>();
  private final Map<PeerId, Integer> refusalsInARow = new HashMap<>();
  private final List<CompletableFuture<?>> searches = new ArrayList<>();
  private @Nullable Set<PeerId> wasConnected;
  private Loop.Timer alarm = () -> {};
  private int nextPriority = Integer.MAX_VALUE;
  private long totalLatency;
  private int blocks;
  private int idleRounds;
  private long idleAt;
  private long searchAt;
  private boolean closed;

  KuboSession(Loop loop, BitswapClient client, KuboPeers peers, ProviderSearch.Router router) {
    this.loop = loop;
    this.client = client;
    this.peers = peers;
    this.router = router;
    this.searchAt = loop.now() + SEARCH_PERIOD;
  }

  @Override
  public CompletableFuture<byte[]> fetch(Cid cid) {
    if (closed) {
      return CompletableFuture.failedFuture(new IllegalStateException("the session has ended"));
    }
    if (pending.isEmpty()) {
      restartIdleTimer();
    }
    KuboWant want = pending.get(cid.multihash());
    if (want == null) {
      want = new KuboWant(new PendingBlock(cid, nextPriority--), loop.now());
      pending.put(cid.multihash(), want);
      client.opened(want.request);
    }
    return want.request.data;
  }

  @Override
  public void close() {
    closed = true;
    alarm.cancel();
    searches.forEach(search -> search.cancel(false));
    List<KuboWant> abandoned = List.copyOf(pending.values());
    pending.clear();
    abandoned.forEach(want -> client.closed(want.request));
    client.ended(this);
  }

  @Override
  public void onBlock(PeerId peer, Multihash key, byte[] data) {
    KuboWant want = pending.get(key);
    if (want != null) {
      onAnswer(want, peer);
      join(peer);
      deliveredFirst.merge(peer, 1, Integer::sum);
      want.request.asked.remove(peer);
      satisfy(key, data);
    }
  }

  @Override
  public void satisfy(Multihash key, byte[] data) {
    KuboWant want = pending.remove(key);
    if (want != null) {
      totalLatency += loop.now() - want.liveSince;
      blocks++;
      idleRounds = 0;
      restartIdleTimer();
      client.closed(want.request);
      want.request.data.complete(data);
    }
  }

  @Override
  public void onPresence(PeerId peer, Presence presence) {
    KuboWant want = pending.get(presence.cid().multihash());
    if (want == null) {
      return;
    }
    onAnswer(want, peer);
    if (presence.have()) {
      want.has(peer);
      join(peer);
    } else {
      onRefusal(want, peer);
    }
  }

  private void onAnswer(KuboWant want, PeerId peer) {
    Long askedAt = want.unanswered.remove(peer);
    if (askedAt != null) {
      peers.recordLatency(peer, loop.now() - askedAt);
    }
  }

  private void onRefusal(KuboWant want, PeerId peer) {
    want.lacks(peer);
    if (members.contains(peer)
        && refusalsInARow.merge(peer, 1, Integer::sum) > MAX_REFUSALS_IN_A_ROW
        && pending.values().stream().noneMatch(other -> other.request.holders.contains(peer))) {
      leave(peer);
    }
  }

  private void join(PeerId peer) {
    refusalsInARow.remove(peer);
    if (members.add(peer)) {
      newMembers.add(peer);
    }
  }

  private void leave(PeerId peer) {
    members.remove(peer);
    newMembers.remove(peer);
    deliveredFirst.remove(peer);
    refusalsInARow.remove(peer);
    pending.values().forEach(want -> want.unchoose(peer));
  }

  @Override
  public void onDisconnected(PeerId peer) {
    leave(peer);
    pending.values().forEach(want -> want.forget(peer));
    if (wasConnected != null) {
      wasConnected.remove(peer);
    }
  }

  @Override
  public void dispatch(List<PeerId> connected) {
    long now = loop.now();
    tellNewcomers(connected);
    List<KuboWant> stuck = new ArrayList<>();
    for (KuboWant want : pending.values()) {
      List.copyOf(want.timing.keySet()).stream()
          .filter(peer -> timeoutAt(want, peer) <= now)
          .forEach(peer -> onRefusal(want, peer));
      newMembers.forEach(peer -> askHave(want, peer));
      if (want.chosen == null && !choose(want) && !want.exhausted) {
        want.exhausted = true;
        stuck.add(want);
      }
    }
    newMembers.clear();
    if (!pending.isEmpty() && now >= idleAt) {
      widen(List.copyOf(pending.values()), connected);
    } else if (blocks == 0 && members.isEmpty()) {
      stuck.forEach(want -> broadcast(want, connected));
    } else if (!stuck.isEmpty()) {
      widen(stuck, connected);
    }
    if (now >= searchAt) {
      searchAt = now + SEARCH_PERIOD;
      searchForAny(connected);
    }
    setAlarm();
  }

  /** A peer that has just connected gets the open broadcast wants. */
  private void tellNewcomers(List<PeerId> connected) {
    for (PeerId peer : connected) {
      if (wasConnected != null && !wasConnected.contains(peer)) {
        pending.values().stream()
            .filter(want -> want.request.broadcast)
            .forEach(want -> askByBroadcast(want, peer));
      }
    }
    wasConnected = new HashSet<>(connected);
  }

  private boolean choose(KuboWant want) {
    List<PeerId> best = want.bestOf(members);
    if (best.isEmpty()) {
      return false;
    }
    PeerId peer = weightedChoice(best);
    want.chosen = peer;
    if (want.askedForBlock.add(peer)) {
      want.request.asked.add(peer);
      want.timing.put(peer, loop.now());
      send(want, peer, Want.block(want.request.cid, want.request.priority));
    }
    members.forEach(other -> askHave(want, other));
    return true;
  }

  private PeerId weightedChoice(List<PeerId> among) {
    int ticket = peers.random.nextInt(among.stream().mapToInt(this::weightOf).sum());
    int index = 0;
    while (ticket >= weightOf(among.get(index))) {
      ticket -= weightOf(among.get(index++));
    }
    return among.get(index);
  }

  private int weightOf(PeerId peer) {
    return deliveredFirst.getOrDefault(peer, 0) + 1;
  }

  private void askHave(KuboWant want, PeerId peer) {
    if (!want.request.broadcast && want.request.asked.add(peer)) {
      send(want, peer, Want.have(want.request.cid, want.request.priority));
    }
  }

  /** A broadcast want asks for no DONT_HAVE. */
  private void askByBroadcast(KuboWant want, PeerId peer) {
    PendingBlock request = want.request;
    if (request.asked.add(peer)) {
      send(want, peer, new Want(request.cid, Want.Type.HAVE, request.priority, false, false));
    }
  }

  private void send(KuboWant want, PeerId peer, Want message) {
    want.unanswered.putIfAbsent(peer, loop.now());
    client.send(peer, message);
  }

  private void broadcast(KuboWant want, List<PeerId> connected) {
    want.request.broadcast = true;
    want.liveSince = loop.now();
    connected.stream().filter(peers::hearsBroadcasts).forEach(peer -> askByBroadcast(want, peer));
  }

  /**
   * Broadcasts wants that no member can meet. The first time since a block came, it searches the
   * DHT too.
   */
  private void widen(List<KuboWant> wants, List<PeerId> connected) {
    wants.forEach(want -> broadcast(want, connected));
    if (idleRounds == 0) {
      search(wants.get(0));
    }
    restartIdleTimer();
    idleRounds++;
  }

  private void searchForAny(List<PeerId> connected) {
    if (!pending.isEmpty()) {
      KuboWant any = List.copyOf(pending.values()).get(peers.random.nextInt(pending.size()));
      broadcast(any, connected);
      search(any);
    }
  }

  /**
   * This is deferred, because a connected provider would join the session while the caller iterates
   * over it.
   */
  private void search(KuboWant want) {
    loop.execute(
        () -> {
          searches.removeIf(CompletableFuture::isDone);
          if (!closed && searches.size() < MAX_SEARCHES) {
            searches.add(router.connectProviders(want.request.cid.multihash(), this::onProvider));
          }
        });
  }

  private void onProvider(PeerId peer) {
    join(peer);
    client.schedule();
  }

  private void restartIdleTimer() {
    long pause = blocks == 0 ? FIRST_IDLE : BASE_IDLE + 3 * totalLatency / blocks;
    idleAt = loop.now() + pause * (1 + idleRounds);
  }

  private long timeoutAt(KuboWant want, PeerId peer) {
    Long sentAt = want.timing.get(peer);
    return sentAt == null ? Long.MAX_VALUE : sentAt + peers.timeoutOf(peer);
  }

  private void setAlarm() {
    long next = pending.isEmpty() ? searchAt : Math.min(idleAt, searchAt);
    for (KuboWant want : pending.values()) {
      for (PeerId peer : want.timing.keySet()) {
        next = Math.min(next, timeoutAt(want, peer));
      }
    }
    alarm.cancel();
    alarm = loop.after(Duration.ofNanos(Math.max(0, next - loop.now())), client::schedule);
  }
}

package io.startrail.node.exchange;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.node.loop.Loop;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/**
 * The node's usual session, which asks for each block where it should come soonest.
 *
 * <p>It sends want-have for the first block to every connected peer. The peers that have it join
 * the session, and later blocks are asked only of them: want-block goes to the one with the lowest
 * {@link SessionPeer#cost}, and want-have to the others. Say peer A takes 100 ms a block and B
 * takes 350 ms. Then A is asked for the first three blocks, and B for the fourth.
 *
 * <p>If all of them lack a block, or none has come for a second, it asks every connected peer again
 * and searches the DHT.
 */
final class RankedSession implements Session {
  private static final Duration TICK = Duration.ofMillis(250);
  private static final Duration PATIENCE = Duration.ofSeconds(1);
  private static final Duration REPEAT = Duration.ofSeconds(30);

  private final Loop loop;
  private final BitswapClient client;
  private final Multihash root;
  private final ProviderSearch search;
  private final Map<Multihash, PendingBlock> pending = new LinkedHashMap<>();
  private final Map<PeerId, SessionPeer> sources = new LinkedHashMap<>();
  private int nextPriority = Integer.MAX_VALUE;
  private long progressAt;
  private long repeatedAt;
  private boolean closed;

  RankedSession(Loop loop, BitswapClient client, Multihash root, ProviderSearch.Router router) {
    this.loop = loop;
    this.client = client;
    this.root = root;
    this.search = new ProviderSearch(loop, router, root, this::onProvider);
    this.repeatedAt = loop.now();
    loop.after(TICK, this::tick);
  }

  @Override
  public CompletableFuture<byte[]> fetch(Cid cid) {
    if (closed) {
      return CompletableFuture.failedFuture(new IllegalStateException("the session has ended"));
    }
    if (pending.isEmpty()) {
      progressAt = loop.now();
    }
    PendingBlock request = pending.get(cid.multihash());
    if (request == null) {
      request = new PendingBlock(cid, nextPriority--);
      pending.put(cid.multihash(), request);
      client.opened(request);
    }
    return request.data;
  }

  @Override
  public void close() {
    closed = true;
    search.cancel();
    List<PendingBlock> abandoned = List.copyOf(pending.values());
    pending.clear();
    abandoned.forEach(client::closed);
    client.ended(this);
  }

  @Override
  public void onBlock(PeerId peer, Multihash key, byte[] data) {
    PendingBlock request = pending.get(key);
    if (request == null) {
      noteHolderOfRoot(peer, key);
      return;
    }
    sourceOf(peer).delivered(request, loop.now());
    request.asked.remove(peer);
    satisfy(key, data);
  }

  @Override
  public void satisfy(Multihash key, byte[] data) {
    PendingBlock request = pending.remove(key);
    if (request != null) {
      progressAt = loop.now();
      request.unassign();
      client.closed(request);
      request.data.complete(data);
    }
  }

  @Override
  public void onPresence(PeerId peer, Presence presence) {
    PendingBlock request = pending.get(presence.cid().multihash());
    if (request == null) {
      if (presence.have()) {
        noteHolderOfRoot(peer, presence.cid().multihash());
      }
    } else if (presence.have()) {
      sourceOf(peer);
      request.ruledOut.remove(peer);
      request.holders.add(peer);
    } else {
      request.ruleOut(peer);
    }
  }

  /**
   * A peer that answers for the root after it has arrived probably has the rest of the file too.
   */
  private void noteHolderOfRoot(PeerId peer, Multihash key) {
    if (key.equals(root)) {
      sourceOf(peer);
    }
  }

  private SessionPeer sourceOf(PeerId peer) {
    return sources.computeIfAbsent(peer, SessionPeer::new);
  }

  @Override
  public void onDisconnected(PeerId peer) {
    pending.values().forEach(request -> request.forget(peer));
    sources.remove(peer);
  }

  /** Nabu forgets wants, so a provider that said DONT_HAVE earlier is asked again. */
  private void onProvider(PeerId peer) {
    for (PendingBlock request : pending.values()) {
      if (request.hasNoKnownHolder() && request.ruledOut.contains(peer)) {
        request.forget(peer);
      }
    }
    client.schedule();
  }

  @Override
  public void dispatch(List<PeerId> connected) {
    boolean first = true;
    for (PendingBlock request : pending.values()) {
      if (request.source == null) {
        chooseSource(request);
      }
      sources.keySet().forEach(peer -> askHave(request, peer));
      request.broadcast |= request.isRefusedByAll();
      if (request.broadcast) {
        connected.forEach(peer -> askHave(request, peer));
      }
      if (first && request.isRefusedByAll()) {
        search.start(request);
      }
      first = false;
    }
  }

  private void chooseSource(PendingBlock request) {
    Predicate<SessionPeer> suitable =
        request.holders.isEmpty()
            ? source -> source.takesGuesses() && !request.ruledOut.contains(source.peer)
            : source -> source.hasRoom() && request.holders.contains(source.peer);
    cheapest(suitable).ifPresent(source -> askBlock(request, source));
  }

  private Optional<SessionPeer> cheapest(Predicate<SessionPeer> suitable) {
    return sources.values().stream()
        .filter(suitable)
        .min(Comparator.comparingLong(SessionPeer::cost));
  }

  private void askBlock(PendingBlock request, SessionPeer source) {
    request.assign(source, loop.now());
    client.send(source.peer, Want.block(request.cid, request.priority));
  }

  private void askHave(PendingBlock request, PeerId peer) {
    if (request.asked.add(peer)) {
      client.send(peer, Want.have(request.cid, request.priority));
    }
  }

  private void tick() {
    if (closed) {
      return;
    }
    loop.after(TICK, this::tick);
    sources.values().forEach(this::leaveIfStalled);
    pending.values().forEach(this::moveIfQueued);
    if (!pending.isEmpty() && loop.elapsed(progressAt, PATIENCE)) {
      pending.values().forEach(request -> request.broadcast = true);
      search.start(pending.values().iterator().next());
    }
    if (loop.elapsed(repeatedAt, REPEAT)) {
      repeatedAt = loop.now();
      pending.values().stream().filter(PendingBlock::hasNoKnownHolder).forEach(this::repeat);
    }
    client.schedule();
  }

  /**
   * Frees a stalled peer's blocks for others. Its wants are not cancelled, since it may still
   * deliver first.
   */
  private void leaveIfStalled(SessionPeer source) {
    if (source.isStalled(loop.now())) {
      source.markStalled();
      List.copyOf(source.assigned).forEach(request -> request.ruleOut(source.peer));
    }
  }

  /** Takes a block out of a slow source's queue, once, when another that has it stands idle. */
  private void moveIfQueued(PendingBlock request) {
    SessionPeer slow = request.source;
    if (slow == null
        || request.moved
        || slow.isWorkingOn(request)
        || !loop.elapsed(request.assignedAt, PATIENCE)) {
      return;
    }
    cheapest(source -> source.assigned.isEmpty() && request.holders.contains(source.peer))
        .ifPresent(
            idle -> {
              request.moved = true;
              client.send(slow.peer, Want.cancel(request.cid));
              askBlock(request, idle);
            });
  }

  private void repeat(PendingBlock request) {
    request.asked.clear();
    request.ruledOut.clear();
  }
}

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
 * Asks for each block where it should come soonest. It asks every connected peer only until some
 * have answered, and then keeps to those, until they lack a block or none has come for a second.
 */
final class RankedSession implements Session {
  private static final Duration TICK = Duration.ofMillis(250);
  private static final Duration PATIENCE = Duration.ofSeconds(1);
  private static final Duration REPEAT = Duration.ofSeconds(30);

  private final Loop loop;
  private final Client client;
  private final Multihash root;
  private final ProviderSearch search;
  private final Map<Multihash, Request> pending = new LinkedHashMap<>();
  private final Map<PeerId, Source> sources = new LinkedHashMap<>();
  private int nextPriority = Integer.MAX_VALUE;
  private long progressAt;
  private long repeatedAt;
  private boolean closed;

  RankedSession(Loop loop, Client client, Multihash root, ProviderSearch.Router router) {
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
    Request request = pending.get(cid.multihash());
    if (request == null) {
      request = new Request(cid, nextPriority--);
      pending.put(cid.multihash(), request);
      client.opened(request);
    }
    return request.data;
  }

  @Override
  public void close() {
    closed = true;
    search.cancel();
    List<Request> abandoned = List.copyOf(pending.values());
    pending.clear();
    abandoned.forEach(client::closed);
    client.ended(this);
  }

  @Override
  public void onBlock(PeerId peer, Multihash key, byte[] data) {
    Request request = pending.get(key);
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
    Request request = pending.remove(key);
    if (request != null) {
      progressAt = loop.now();
      request.unassign();
      client.closed(request);
      request.data.complete(data);
    }
  }

  @Override
  public void onPresence(PeerId peer, Presence presence) {
    Request request = pending.get(presence.cid().multihash());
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

  // The first answer ends the wait for the root, but the later ones have the file too.
  private void noteHolderOfRoot(PeerId peer, Multihash key) {
    if (key.equals(root)) {
      sourceOf(peer);
    }
  }

  private Source sourceOf(PeerId peer) {
    return sources.computeIfAbsent(peer, Source::new);
  }

  @Override
  public void onDisconnected(PeerId peer) {
    pending.values().forEach(request -> request.forget(peer));
    sources.remove(peer);
  }

  /** Nabu forgets wants, so a provider that said DONT_HAVE earlier is asked again. */
  private void onProvider(PeerId peer) {
    for (Request request : pending.values()) {
      if (request.hasNoLead() && request.ruledOut.contains(peer)) {
        request.forget(peer);
      }
    }
    client.schedule();
  }

  @Override
  public void dispatch(List<PeerId> connected) {
    boolean first = true;
    for (Request request : pending.values()) {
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

  private void chooseSource(Request request) {
    Predicate<Source> suitable =
        request.holders.isEmpty()
            ? source -> source.takesGuesses() && !request.ruledOut.contains(source.peer)
            : source -> source.hasRoom() && request.holders.contains(source.peer);
    cheapest(suitable).ifPresent(source -> askBlock(request, source));
  }

  private Optional<Source> cheapest(Predicate<Source> suitable) {
    return sources.values().stream().filter(suitable).min(Comparator.comparingLong(Source::cost));
  }

  private void askBlock(Request request, Source source) {
    request.assign(source, loop.now());
    client.send(source.peer, Want.block(request.cid, request.priority));
  }

  private void askHave(Request request, PeerId peer) {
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
      pending.values().stream().filter(Request::hasNoLead).forEach(this::repeat);
    }
    client.schedule();
  }

  /** The wants stay open there, as a slow source may still be the first to deliver. */
  private void leaveIfStalled(Source source) {
    if (source.isStalled(loop.now())) {
      source.markStalled();
      List.copyOf(source.assigned).forEach(request -> request.ruleOut(source.peer));
    }
  }

  /** Takes a block out of a slow source's queue, once, when another that has it stands idle. */
  private void moveIfQueued(Request request) {
    Source slow = request.source;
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

  private void repeat(Request request) {
    request.asked.clear();
    request.ruledOut.clear();
  }
}

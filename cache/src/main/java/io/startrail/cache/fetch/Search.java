package io.startrail.cache.fetch;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.fetch.Fetch.Lead;
import io.startrail.cache.fetch.Fetch.Reply;
import io.startrail.cache.fetch.Fetch.Walk;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Courier;
import io.startrail.cache.settings.Options;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** Finds who has a block: likely peers, then all connected peers, then the DHT's providers. */
final class Search {
  private static final int NEW_PEERS_PER_ROUND = 64;
  private static final int LEADS = 192;

  private static final long REPLY_WAIT = TimeUnit.SECONDS.toNanos(1);
  private static final long ROUND_INTERVAL = TimeUnit.SECONDS.toNanos(2);
  private static final long REPEAT_INTERVAL = TimeUnit.SECONDS.toNanos(8);
  private static final long QUIET = TimeUnit.SECONDS.toNanos(3);

  private static final long LEAST_LISTENING = TimeUnit.MILLISECONDS.toNanos(5);
  private static final long MOST_LISTENING = TimeUnit.MILLISECONDS.toNanos(100);

  /** Nabu files a block under its codec, so a provider is asked under each that is likely. */
  private static final List<Long> GUESSED_CODECS = List.of(Cid.RAW, Cid.DAG_CBOR, Cid.DAG_PB);

  private final Context context;
  private final Sources sources;
  private final Roster roster;
  private final Courier courier;
  private final Random random;
  private final Runnable onNews;
  private final Outreach outreach;

  Search(
      Context context,
      Sources sources,
      Roster roster,
      Courier courier,
      Random random,
      Runnable onNews) {
    this.context = context;
    this.sources = sources;
    this.roster = roster;
    this.courier = courier;
    this.random = random;
    this.onNews = onNews;
    this.outreach = new Outreach(context, roster, this::reached, onNews);
  }

  /** A child is first asked of its parent's holders and of caches, which spares a broadcast. */
  void begin(Fetch fetch) {
    if (fetch.order.hints().isEmpty() || !context.get(Options.RANK_SOURCES)) {
      askAround(fetch);
      return;
    }
    for (PeerId peer : context.host.connectedPeers()) {
      boolean likely = fetch.order.hints().contains(peer) || sources.isCache(peer);
      if (likely && fetch.leads.size() < NEW_PEERS_PER_ROUND) {
        ask(fetch, peer);
      }
    }
    Lead parentsHolder = fetch.leads.get(fetch.order.hints().get(0));
    if (parentsHolder != null && fetch.order.hints().stream().noneMatch(sources::isCache)) {
      // No cache is ahead on this file, so asking first would only cost a round trip.
      parentsHolder.reply = Reply.HAVE;
      parentsHolder.repliedAt = context.now();
      fetch.chooseAt = context.now();
    }
  }

  /** No usable holder is known: takes the next step outward when the last has had its time. */
  void widen(Fetch fetch, boolean mayWalk) {
    long now = context.now();
    boolean stepOver = fetch.everyoneReplied() || now - fetch.lastAskedAt >= REPLY_WAIT;
    if (fetch.lastRoundAt == Fetch.NEVER) {
      if (stepOver) {
        askAround(fetch);
        onNews.run();
      }
      return;
    }
    if (stepOver && mayWalk) {
      outreach.begin(fetch);
    }
    if (now - fetch.lastRoundAt >= ROUND_INTERVAL) {
      askAround(fetch);
    }
  }

  boolean isExhausted(Fetch fetch) {
    return fetch.walk == Walk.DONE
        && fetch.dialing == 0
        && context.now() - fetch.lastAskedAt >= QUIET;
  }

  void ask(Fetch fetch, PeerId peer) {
    if (!fetch.leads.containsKey(peer) && fetch.leads.size() < LEADS + Outreach.PROVIDERS) {
      Lead lead = new Lead(sources.of(peer), fetch.order.name(), context.now());
      fetch.leads.put(peer, lead);
      fetch.lastAskedAt = context.now();
      sendWantHave(fetch, lead);
    }
  }

  /** Tells the caches that were asked that a copy is on its way, so that they can wait for it. */
  void updateMarks(Fetch fetch) {
    for (Lead lead : fetch.leads.values()) {
      boolean needsNews = lead.reply != Reply.HAVE && !lead.equals(fetch.download);
      if (lead.source.isCache && lead.markSent != fetch.mark && needsNews) {
        sendWantHave(fetch, lead);
      }
    }
  }

  void heard(Fetch fetch, PeerId peer, Presence presence) {
    Lead lead = fetch.leads.get(peer);
    if (lead == null || lead.reply == Reply.FAILED || !presence.cid().equals(lead.cid)) {
      return;
    }
    long now = context.now();
    if (lead.reply == Reply.NONE && lead.askedAt == lead.firstAskedAt) {
      lead.source.answered(now - lead.askedAt);
    }
    lead.reply = presence.have() ? Reply.HAVE : Reply.DONT_HAVE;
    lead.repliedAt = now;
    roster.heard(peer, presence.have());
    if (!presence.have()) {
      guessAgain(fetch, lead);
    } else if (fetch.chooseAt == Fetch.NEVER) {
      fetch.chooseAt = now + listening(lead.source.roundTrip());
    }
  }

  /** The first reply is seldom the best, so peers at about its distance get time to speak. */
  static long listening(long roundTrip) {
    return Math.max(LEAST_LISTENING, Math.min(roundTrip / 4, MOST_LISTENING));
  }

  void cancelIf(Fetch fetch, Predicate<Lead> done) {
    fetch.leads.values().stream().filter(done).forEach(this::cancel);
    fetch.leads.values().removeIf(done);
  }

  void cancel(Lead lead) {
    // A cancel would also withdraw the host's own want.
    if (!context.host.wants(lead.cid)) {
      courier.send(lead.source.peer, Want.cancel(lead.cid));
    }
  }

  private void askAround(Fetch fetch) {
    long now = context.now();
    fetch.lastRoundAt = now;
    for (Lead lead : fetch.leads.values()) {
      // Nabu remembers no wants, and a peer may have reconnected.
      boolean open = lead.reply == Reply.NONE || lead.reply == Reply.DONT_HAVE;
      if (open && now - lead.askedAt >= REPEAT_INTERVAL) {
        rename(lead, fetch.order.cid() == null ? lead.cid : fetch.order.name());
        sendWantHave(fetch, lead);
      }
    }
    List<PeerId> fresh = new ArrayList<>(context.host.connectedPeers());
    fresh.removeIf(fetch.leads::containsKey);
    int room = Math.max(0, Math.min(NEW_PEERS_PER_ROUND, LEADS - fetch.leads.size()));
    if (fresh.size() > room) {
      Collections.shuffle(fresh, random);
    }
    Set<PeerId> likeliestFirst = new LinkedHashSet<>();
    if (context.get(Options.RANK_SOURCES)) {
      fetch.requesters.stream().filter(fresh::contains).forEach(likeliestFirst::add);
      fresh.stream()
          .filter(peer -> sources.isCache(peer) || sources.hasServed(peer))
          .forEach(likeliestFirst::add);
    }
    likeliestFirst.addAll(fresh);
    likeliestFirst.stream().limit(room).forEach(peer -> ask(fetch, peer));
  }

  private void reached(Fetch fetch, PeerId peer) {
    ask(fetch, peer);
    Lead lead = fetch.leads.get(peer);
    if (lead != null) {
      guessAgain(fetch, lead);
    }
  }

  private void guessAgain(Fetch fetch, Lead lead) {
    if (lead.reply != Reply.DONT_HAVE) {
      return;
    }
    int next = GUESSED_CODECS.indexOf(lead.cid.codec()) + 1;
    Cid name = fetch.order.cid();
    if (name == null
        && fetch.providers.contains(lead.source.peer)
        && next < GUESSED_CODECS.size()) {
      name = Cid.v1(GUESSED_CODECS.get(next), fetch.key);
    }
    if (name != null && !name.equals(lead.cid)) {
      rename(lead, name);
      fetch.lastAskedAt = context.now();
      sendWantHave(fetch, lead);
    }
  }

  private void rename(Lead lead, Cid name) {
    if (!name.equals(lead.cid)) {
      cancel(lead);
      lead.cid = name;
    }
  }

  private void sendWantHave(Fetch fetch, Lead lead) {
    lead.askedAt = context.now();
    lead.markSent = fetch.mark;
    courier.send(lead.source.peer, Want.have(lead.cid, lead.markSent));
  }
}

package io.startrail.cache;

import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.download.Downloads;
import io.startrail.cache.peers.Peers;
import io.startrail.cache.run.Loop;
import io.startrail.cache.serve.BitswapServer;
import io.startrail.cache.serve.Greetings;
import io.startrail.cache.site.Sites;
import io.startrail.cache.site.share.Gossip;
import io.startrail.cache.wants.Marks;

/** Hands each item of a Bitswap message, and each disconnect, to the parts that it concerns. */
final class MessageRouter {
  private final Loop loop;
  private final Engine engine;
  private final DemandOrders demand;
  private final Peers peers;
  private final Downloads downloads;
  private final BitswapServer server;
  private final Greetings greetings;
  private final Sites sites;
  private final ExpectedSummaries summaries;

  MessageRouter(
      Loop loop,
      Engine engine,
      DemandOrders demand,
      Peers peers,
      Downloads downloads,
      BitswapServer server,
      Greetings greetings,
      Sites sites,
      ExpectedSummaries summaries) {
    this.loop = loop;
    this.engine = engine;
    this.demand = demand;
    this.peers = peers;
    this.downloads = downloads;
    this.server = server;
    this.greetings = greetings;
    this.sites = sites;
    this.summaries = summaries;
  }

  void onBitswap(MessageSplit message) {
    PeerId peer = message.peer;
    if (message.full) {
      server.forget(peer);
    }
    for (MessageSplit.Verified block : message.blocks) {
      if (!summaries.take(peer, block.cid(), block.data())) {
        downloads.onBlock(peer, block.cid(), block.data());
      }
    }
    for (Presence presence : message.presences) {
      if (presence.cid().equals(Marks.PING)) {
        peers.onPong(peer);
      } else {
        downloads.onPresence(peer, presence);
      }
    }
    if (message.answersHost) {
      // The copy limit needs to know which neighbours are caches before a block becomes popular.
      peers.measure(peer);
    }
    if (message.hasStrayBlock) {
      peers.of(peer).sentStrayBlock(loop.now());
    }
    for (Want want : demand.inReadingOrder(message.wants)) {
      onWant(peer, want, message.isWithheld(want));
    }
  }

  void onDisconnect(PeerId peer) {
    server.forget(peer);
    greetings.onDisconnect(peer);
    peers.onDisconnect(peer);
    downloads.onDisconnect(peer);
    sites.onDisconnect(peer);
  }

  private void onWant(PeerId peer, Want want, boolean withheld) {
    if (want.cancel()) {
      server.cancel(peer, want);
    } else if (Gossip.isGossip(want)) {
      peers.onMark(peer);
      sites.onGossip(peer, want);
    } else {
      if (Marks.isFromCache(want)) {
        peers.onMark(peer);
      }
      engine.onWant(peer, want, withheld);
    }
  }
}

package io.startrail.cache.announce;

import io.startrail.cache.port.Dht;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import org.jspecify.annotations.Nullable;

/** Counts how each announcement in one DHT ended, whether the queue or the sweep made it. */
record ProvideOutcomes(Stats stats, Dht dht, ProvisionalRecords provisional, DhtWalks walks) {
  /** The servers are null if the host chose them. */
  void onAnnounced(@Nullable ClosestServers servers) {
    stats.count(dht == Dht.PUBLIC ? Event.PROVIDED : Event.LAN_PROVIDED);
    if (servers != null) {
      provisional.onAnnounced(servers);
    }
    walks.onAnnounced();
  }

  /** Most nodes have no LAN peers, so a LAN without servers is no failure. */
  void onFailed(@Nullable ClosestServers servers) {
    if (dht == Dht.PUBLIC) {
      stats.count(Event.PROVIDE_FAILED);
    } else if (servers != null) {
      stats.count(Event.LAN_PROVIDE_FAILED);
    }
  }
}

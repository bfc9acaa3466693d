package io.startrail.hooks.nabu;

import io.startrail.cache.port.Tap;
import io.startrail.hooks.NodeListener;
import io.startrail.hooks.nabu.dht.LanServer;
import io.startrail.hooks.nabu.identify.AnnounceConfig;
import io.startrail.hooks.nabu.identify.DhtOffer;
import io.startrail.hooks.nabu.identify.IdentifyClient;
import io.startrail.hooks.nabu.identify.IdentifyEditor;
import io.startrail.hooks.nabu.identify.NabuAddresses;
import java.util.List;

/**
 * Keeps the addresses and protocols that the node advertises in step with its config and the
 * cache's mode, and tells connected peers when they change.
 */
final class Advertiser {
  private final AnnounceConfig config;
  private final NabuAddresses addresses;
  private final DhtOffer offer;
  private final IdentifyEditor identity;
  private final IdentifyClient identify;
  private final LanServer lanServer;
  private List<String> problems = List.of();
  private boolean stopped;

  Advertiser(
      AnnounceConfig config,
      NabuAddresses addresses,
      DhtOffer offer,
      IdentifyEditor identity,
      IdentifyClient identify,
      LanServer lanServer) {
    this.config = config;
    this.addresses = addresses;
    this.offer = offer;
    this.identity = identity;
    this.identify = identify;
    this.lanServer = lanServer;
  }

  synchronized void update(NodeListener.Attachment cache) {
    if (stopped) {
      return;
    }
    Tap tap = cache.tap();
    config.reloadIfChanged();
    if (!problems.equals(config.problems())) {
      problems = config.problems();
      cache.problems(problems);
    }
    lanServer.setServing(tap.listening());
    identity.advertise(lanServer.protocols());
    offer.tick(tap.caching());
    identity.refresh();
    if (tap.listening() || addresses.areConfigured()) {
      identify.askUnknown();
    }
    identify.pushChanges();
  }

  /** Gives Nabu its own identify message back. */
  synchronized void stop() {
    stopped = true;
    lanServer.setServing(false);
    identity.restore();
  }
}

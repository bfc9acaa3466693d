package io.startrail.cache.download;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.admit.Admission;
import io.startrail.cache.admit.Order;
import io.startrail.cache.peers.DelegatedRouters;
import io.startrail.cache.peers.MessageQueues;
import io.startrail.cache.peers.Peers;
import io.startrail.cache.peers.ProviderSearch;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.store.Store;
import io.startrail.cache.wants.OpenWants;
import io.startrail.cache.wants.RecentAskers;
import io.startrail.retrieval.Retrieval;

/** Builds each download from its parts, and gives each part the services that it uses. */
public final class DownloadFactory {
  private final Loop loop;
  private final Host host;
  private final LiveSettings settings;
  private final Stats stats;
  private final CacheLog log;
  private final Store store;
  private final Admission admission;
  private final Peers peers;
  private final MessageQueues queues;
  private final OpenWants wants;
  private final RecentAskers askers;
  private final Expectations expectations;
  private final DelegatedRouters routers;
  private final Slots slots;
  private final GatewayFetches gateways;
  private final ProviderSearch.Capacity searches = new ProviderSearch.Capacity();

  public DownloadFactory(
      Loop loop,
      Host host,
      LiveSettings settings,
      Stats stats,
      CacheLog log,
      Store store,
      Admission admission,
      Peers peers,
      MessageQueues queues,
      OpenWants wants,
      RecentAskers askers,
      Expectations expectations,
      Retrieval retrieval,
      DelegatedRouters routers) {
    this.loop = loop;
    this.host = host;
    this.settings = settings;
    this.stats = stats;
    this.log = log;
    this.store = store;
    this.admission = admission;
    this.peers = peers;
    this.queues = queues;
    this.wants = wants;
    this.askers = askers;
    this.expectations = expectations;
    this.routers = routers;
    slots = new Slots(loop, settings);
    ReadAhead ahead = new ReadAhead(loop, settings, stats, slots);
    CarFetches cars = new CarFetches(loop, settings, stats, store, retrieval, ahead);
    gateways = new GatewayFetches(loop, stats, retrieval, cars);
  }

  GatewayFetches gateways() {
    return gateways;
  }

  Download newDownload(Multihash root, Downloads downloads) {
    Session session = new Session();
    ProviderSearch providers =
        new ProviderSearch(
            loop,
            host,
            peers,
            routers,
            searches,
            provider -> downloads.onProvider(root, provider),
            downloads::wake);
    HolderSearch search = new HolderSearch(loop, host, peers, root, session, providers);
    SourceSelection selection =
        new SourceSelection(loop, settings, stats, peers, wants, expectations, slots, session);
    return new Download(
        loop,
        host,
        settings,
        stats,
        log,
        store,
        admission,
        peers,
        wants,
        askers,
        expectations,
        downloads,
        root,
        session,
        providers,
        search,
        selection);
  }

  WantedBlock newBlock(Download download, Order order) {
    return new WantedBlock(
        loop, slots, download, order, new SentWants(loop, host, queues, gateways, download));
  }
}

package io.startrail.cli;

import io.startrail.config.ConfigValue;
import java.util.Set;

/**
 * The settings that {@code ipfs init} writes and the embedded node does not read. Nobody chose
 * them, so they must not bury the ones that somebody did.
 */
final class KuboDefaults {
  private static final Set<String> SETTINGS =
      Set.of(
          "Addresses.API=\"/ip4/127.0.0.1/tcp/5001\"",
          "Addresses.Gateway=\"/ip4/127.0.0.1/tcp/8080\"",
          "Datastore.BloomFilterSize=0",
          "Datastore.GCPeriod=\"1h\"",
          "Datastore.HashOnRead=false",
          "Datastore.StorageGCWatermark=90",
          "Experimental.FilestoreEnabled=false",
          "Experimental.Libp2pStreamMounting=false",
          "Experimental.OptimisticProvide=false",
          "Experimental.OptimisticProvideJobsPoolSize=0",
          "Experimental.P2pHttpProxy=false",
          "Experimental.UrlstoreEnabled=false",
          "Gateway.NoDNSLink=false",
          "Gateway.NoFetch=false",
          "Ipns.DelegatedPublishers=[\"auto\"]",
          "Ipns.ResolveCacheSize=128",
          "Mounts.IPFS=\"/ipfs\"",
          "Mounts.IPNS=\"/ipns\"",
          "Mounts.MFS=\"/mfs\"",
          "Pubsub.DisableSigning=false",
          "Swarm.DisableBandwidthMetrics=false",
          "Swarm.DisableNatPortMap=false");

  private KuboDefaults() {}

  /** The datastore's layout counts whatever it is, as it differs from release to release. */
  static boolean include(String path, ConfigValue value) {
    return path.equals("Datastore.Spec") || SETTINGS.contains(path + "=" + value.toJson());
  }
}

package io.startrail.agent.status;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.Snapshot;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Settings;
import io.startrail.hooks.NodeListener.Hook;
import io.startrail.hooks.NodeListener.Node;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

final class FakeNode implements NodeView {
  final List<Multihash> purged = new ArrayList<>();
  Settings settings = Settings.DEFAULTS;
  String token = "0123abcd";
  CompletableFuture<Snapshot> snapshot;

  @Override
  public Status status() {
    return new Status(
        new Node("nabu", Path.of("/srv/ipfs"), Set.of(Hook.DHT)),
        "12D3KooWPeer",
        Status.State.OBSERVING,
        new Status.Config(Mode.CACHE, true, 3, 1),
        new Status.Denylists(7, 2),
        List.of("a \"quoted\" problem"));
  }

  @Override
  public Settings settings() {
    return settings;
  }

  @Override
  public long hookErrors() {
    return 0;
  }

  @Override
  public String token() {
    return token;
  }

  @Override
  public CompletableFuture<Snapshot> snapshot(int hottest) {
    return snapshot;
  }

  @Override
  public CompletableFuture<Boolean> purge(Multihash key) {
    purged.add(key);
    return CompletableFuture.completedFuture(true);
  }
}

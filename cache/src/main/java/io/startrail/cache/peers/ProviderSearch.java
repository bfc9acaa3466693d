package io.startrail.cache.peers;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One download's walks of the DHT, and its dials to the providers that they find. */
public final class ProviderSearch {
  /** The DHT walks and dials that may still start. All of a cache's searches share one. */
  public static final class Capacity {
    private int walks = 8;
    private int dials = 64;
  }

  /** As many as a DHT server keeps. Most records on the public network are stale. */
  private static final int PROVIDERS = 20;

  private static final int DIALS_AT_ONCE = 5;

  private final Loop loop;
  private final Host host;
  private final Capacity capacity;
  private final Consumer<PeerId> onConnected;
  private final Runnable onEnd;
  private final Set<PeerId> found = new HashSet<>();
  private final Deque<Provider> undialled = new ArrayDeque<>();
  private @Nullable Runnable cancelWalk;
  private int dialsAllowed;
  private int dialling;
  private long nextDialsAt;

  /** {@code onEnd} runs whenever a walk or a dial has ended. */
  public ProviderSearch(
      Loop loop, Host host, Capacity capacity, Consumer<PeerId> onConnected, Runnable onEnd) {
    this.loop = loop;
    this.host = host;
    this.capacity = capacity;
    this.onConnected = onConnected;
    this.onEnd = onEnd;
  }

  public boolean isUnderWay() {
    return cancelWalk != null || dialling > 0 || !undialled.isEmpty();
  }

  public boolean hasRoomToWalk() {
    return capacity.walks > 0;
  }

  public boolean hasFound(PeerId peer) {
    return found.contains(peer);
  }

  public void start(Multihash key) {
    capacity.walks--;
    found.clear();
    dialsAllowed = DIALS_AT_ONCE;
    nextDialsAt = loop.now() + Timings.NEXT_DIALS;
    cancelWalk =
        loop.<List<Provider>>call(
            () -> host.findProviders(key, PROVIDERS, one -> loop.post(() -> add(one))),
            Timings.WALK,
            (providers, failure) -> {
              capacity.walks++;
              cancelWalk = null;
              if (providers != null) {
                providers.forEach(this::add);
              }
              onEnd.run();
            });
  }

  /** Dials the next few providers. Call it as long as those dialled so far have not helped. */
  public void dialMore() {
    if (dialling == 0 || loop.now() >= nextDialsAt) {
      dialsAllowed = DIALS_AT_ONCE;
      nextDialsAt = loop.now() + Timings.NEXT_DIALS;
    }
    dial();
  }

  public void stop() {
    dialsAllowed = 0;
    undialled.clear();
    if (cancelWalk != null) {
      cancelWalk.run();
    }
  }

  private void add(Provider provider) {
    PeerId peer = provider.peer();
    if (found.size() < PROVIDERS && !peer.equals(host.self()) && found.add(peer)) {
      undialled.add(provider);
      dial();
    }
  }

  private void dial() {
    for (; dialsAllowed > 0 && capacity.dials > 0 && !undialled.isEmpty(); dialsAllowed--) {
      Provider provider = undialled.remove();
      capacity.dials--;
      dialling++;
      loop.call(
          () -> host.connect(provider),
          Timings.HOST_CALL,
          (unused, failure) -> {
            capacity.dials++;
            dialling--;
            if (failure == null) {
              onConnected.accept(provider.peer());
            }
            onEnd.run();
          });
    }
  }
}

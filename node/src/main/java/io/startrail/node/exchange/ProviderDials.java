package io.startrail.node.exchange;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.dht.DhtClient;
import io.startrail.node.net.PeerAddress;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Connects to ten providers of a key. For each that cannot be dialled, another is tried. */
final class ProviderDials {
  private static final int WANTED = 10;
  private static final int MAX_TRIED = 64;

  /**
   * Completes when the search for providers ends, while dials may go on. Cancelling it stops the
   * search.
   */
  final CompletableFuture<Void> search = new CompletableFuture<>();

  private final DhtClient dht;
  private final Consumer<PeerId> onConnected;
  private final Queue<PeerAddress> untried = new ArrayDeque<>();
  private int dialling;
  private int connected;

  ProviderDials(DhtClient dht, Multihash key, Consumer<PeerId> onConnected) {
    this.dht = dht;
    this.onConnected = onConnected;
    CompletableFuture<?> walk = dht.findProviders(key, MAX_TRIED, this::onFound);
    Futures.after(walk, () -> search.complete(null));
    Futures.after(search, () -> walk.cancel(false));
  }

  private void onFound(PeerAddress provider) {
    untried.add(provider);
    dialNext();
  }

  private void dialNext() {
    if (dialling + connected >= WANTED || untried.isEmpty() || search.isCancelled()) {
      return;
    }
    PeerAddress provider = untried.remove();
    dialling++;
    Futures.when(
        dht.reach(provider),
        done -> {
          dialling--;
          onConnected.accept(provider.id());
          if (++connected == WANTED) {
            search.complete(null);
          }
        },
        stale -> {
          dialling--;
          dialNext();
        });
  }
}

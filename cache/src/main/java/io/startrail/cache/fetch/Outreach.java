package io.startrail.cache.fetch;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.fetch.Fetch.Walk;
import io.startrail.cache.port.Provider;
import io.startrail.cache.run.Context;
import io.startrail.cache.settings.Options;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;

/**
 * Connects to peers that may have a block: those on the {@link Roster}, and the DHT's providers.
 */
final class Outreach {
  static final int PROVIDERS = 5;

  private static final int WALKS = 4;
  private static final int DIALS = 32;
  private static final long DIAL_TIMEOUT = TimeUnit.SECONDS.toNanos(10);

  private final Context context;
  private final Roster roster;
  private final BiConsumer<Fetch, PeerId> onConnected;
  private final Runnable onNews;
  private int walks;
  private int dials;

  Outreach(Context context, Roster roster, BiConsumer<Fetch, PeerId> onConnected, Runnable onNews) {
    this.context = context;
    this.roster = roster;
    this.onConnected = onConnected;
    this.onNews = onNews;
  }

  /** Does nothing if the fetch has had its walk, or must wait for others to end. */
  void begin(Fetch fetch) {
    if (fetch.walk != Walk.NOT_STARTED || walks >= WALKS) {
      return;
    }
    walks++;
    fetch.walk = Walk.RUNNING;
    roster.redialNeighbours(fetch.requesters, peer -> connected(fetch, peer));
    roster.redialHolders(fetch.requesters, peer -> connected(fetch, peer));
    fetch.stopWalking =
        context.loop.<List<Provider>>call(
            () ->
                context.host.findProviders(
                    fetch.key, PROVIDERS, found -> context.loop.post(() -> dial(fetch, found))),
            context.get(Options.FETCH_TIMEOUT).toNanos(),
            (providers, failure) -> {
              walks--;
              fetch.walk = Walk.DONE;
              if (providers != null) {
                providers.forEach(provider -> dial(fetch, provider));
              }
              onNews.run();
            });
  }

  private void dial(Fetch fetch, Provider provider) {
    if (fetch.phase != Fetch.Phase.SEARCHING
        || dials >= DIALS
        || fetch.providers.size() >= PROVIDERS
        || provider.peer().equals(context.host.self())
        || !fetch.providers.add(provider.peer())) {
      return;
    }
    dials++;
    fetch.dialing++;
    context.loop.call(
        () -> context.host.connect(provider),
        DIAL_TIMEOUT,
        (unused, failure) -> {
          dials--;
          fetch.dialing--;
          if (failure == null) {
            roster.add(provider);
            connected(fetch, provider.peer());
          }
          onNews.run();
        });
  }

  private void connected(Fetch fetch, PeerId peer) {
    if (fetch.phase == Fetch.Phase.SEARCHING) {
      onConnected.accept(fetch, peer);
    }
  }
}

package io.startrail.cache;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.site.ServedSite;
import io.startrail.cache.site.Sites;
import io.startrail.cache.space.BlockUses;
import io.startrail.cache.usage.Protocol;
import io.startrail.cache.usage.Usage;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Works out which site, and which path of it, has been sent to a reader, and tells {@link Usage}.
 *
 * <p>Over Bitswap nobody names a path. There a file is read when its first block is sent, and the
 * catalogue tells its path. A directory is never a read, as every reader passes through some.
 */
final class UsageCounter {
  private final Stats stats;
  private final BlockIndex index;
  private final BlockUses uses;
  private final Sites sites;
  private final Usage usage;

  UsageCounter(Stats stats, BlockIndex index, BlockUses uses, Sites sites, Usage usage) {
    this.stats = stats;
    this.index = index;
    this.uses = uses;
    this.sites = sites;
    this.usage = usage;
  }

  /** A block has gone out by Bitswap, to a reader who came to it from this root. */
  void onBlockSent(PeerId reader, Multihash key, Cid root, int bytes) {
    ServedSite site = sites.creditFor(key, root, null);
    usage.onSent(Protocol.BITSWAP, reader, bytes, site == null ? null : site.name());
    if (site != null) {
      countRead(Protocol.BITSWAP, site, key, "");
    }
  }

  /** Returns what counts the response's bytes, all for the site that it had when it began. */
  LongConsumer onResponse(GatewayResponse response) {
    Multihash file = response.file().multihash();
    ServedSite site = sites.creditFor(file, response.root(), response.name());
    if (site != null && response.isRead()) {
      boolean isFromTop = site.version().root().multihash().equals(response.root().multihash());
      countRead(Protocol.HTTP, site, file, isFromTop ? response.path() : "");
    }
    PeerId reader = GatewayReads.peerFor(response.client());
    return bytes -> {
      stats.add(Event.SERVED_BYTES, bytes);
      uses.onSent(response.root().multihash(), file, bytes);
      usage.onSent(Protocol.HTTP, reader, bytes, site == null ? null : site.name());
    };
  }

  /** The asked path is below the site's root, or empty if the reader did not come by that. */
  private void countRead(Protocol protocol, ServedSite site, Multihash key, String asked) {
    HeldBlock held = index.get(key);
    if (held != null && held.isDirectory()) {
      return;
    }
    String path = asked.isEmpty() ? pathOf(held, site) : asked;
    String top = site.version().path();
    if (path != null && (path.equals(top) || path.startsWith(top + "/"))) {
      usage.onRead(protocol, site.name(), path.equals(top) ? "/" : path.substring(top.length()));
    }
  }

  private @Nullable String pathOf(@Nullable HeldBlock held, ServedSite site) {
    return held == null ? null : index.catalogue().pathBelow(site.version().root(), held);
  }
}

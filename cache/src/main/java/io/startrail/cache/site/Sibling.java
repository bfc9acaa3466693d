package io.startrail.cache.site;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.port.Provider;
import org.jspecify.annotations.Nullable;

/** What a {@link Group}, which alone changes it, knows of another cache. Times are the loop's. */
final class Sibling {
  Provider provider;
  boolean connected = true;
  long lastHeard;

  /** The summary that it last named, the one that has come, and when that came. */
  Multihash offered;

  @Nullable Multihash received;
  @Nullable Summary summary;
  long lastProgress;
  boolean stalled;

  long nextRequest;
  long nextAnswer;
  long nextReply;

  Sibling(Provider provider, Multihash offered) {
    this.provider = provider;
    this.offered = offered;
  }
}

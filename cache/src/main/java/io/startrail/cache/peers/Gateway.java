package io.startrail.cache.peers;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.PeerId;
import io.startrail.retrieval.client.ScopedUrl;

/**
 * A trustless gateway. A download treats it as one more {@link Peer}, under an ID that is made from
 * its URL, so it is ranked, limited and replaced by the same rules. Times are the loop's.
 */
public final class Gateway {
  private final ScopedUrl url;
  private long restsUntil = Long.MIN_VALUE;
  private long noCarsUntil = Long.MIN_VALUE;

  Gateway(ScopedUrl url) {
    this.url = url;
  }

  /** The scope is part of it, or a stranger's URL could borrow the rights of the operator's. */
  public static PeerId idOf(ScopedUrl url) {
    String identity = "gateway " + url + " " + url.ip() + " " + url.source();
    return new PeerId(HashFunction.SHA2_256.hash(identity.getBytes(UTF_8)));
  }

  public ScopedUrl url() {
    return url;
  }

  /** It has said that it gets too many requests. */
  public void restUntil(long time) {
    restsUntil = Math.max(restsUntil, time);
  }

  public boolean isResting(long now) {
    return now < restsUntil;
  }

  public void askForNoCarsUntil(long time) {
    noCarsUntil = time;
  }

  public boolean mayBeAskedForCars(long now) {
    return now >= noCarsUntil && !isResting(now);
  }
}

package io.startrail.cache.announce;

import io.startrail.cache.run.Context;
import java.util.concurrent.TimeUnit;

/** Backs off while the DHT fails. Calls that fail together count once. */
final class Pause {
  private static final long SHORTEST = TimeUnit.SECONDS.toNanos(1);
  private static final long LONGEST = TimeUnit.SECONDS.toNanos(30);

  private final Context context;
  private long length;
  private long until;

  Pause(Context context) {
    this.context = context;
  }

  boolean isOn() {
    return context.now() < until;
  }

  /** Returns whether there is a peer to begin a walk with, and pauses if there is none. */
  boolean checkConnected() {
    boolean connected = !context.host.connectedPeers().isEmpty();
    if (!connected) {
      until = context.now() + SHORTEST;
    }
    return connected;
  }

  void onSuccess() {
    length = 0;
  }

  void onFailure() {
    if (!isOn()) {
      length = Math.max(SHORTEST, Math.min(2 * length, LONGEST));
      until = context.now() + length;
    }
  }
}

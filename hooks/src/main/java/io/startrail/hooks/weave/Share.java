package io.startrail.hooks.weave;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Tap;
import org.jspecify.annotations.Nullable;

/** A Bitswap message as it came, and what the cache left of it for the host. */
public record Share(Message whole, Message left) {
  /** Null if the message is unreadable, and must go to the host as it came. */
  public static @Nullable Message decode(Tap tap, byte[] wire) {
    try {
      return Message.decode(wire);
    } catch (MalformedException e) {
      tap.onUnreadable();
      return null;
    }
  }

  public static Share of(Tap tap, PeerId peer, Message whole) {
    return new Share(whole, tap.onBitswap(peer, whole));
  }

  @SuppressWarnings("ReferenceEquality") // A tap that takes nothing returns the same instance.
  public boolean untouched() {
    return left == whole;
  }
}

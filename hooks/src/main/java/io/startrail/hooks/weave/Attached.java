package io.startrail.hooks.weave;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Tap;
import io.startrail.hooks.NodeListener;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A running node's way to its cache, on which no failure gets back to the host. */
public final class Attached {
  private final NodeListener listener;
  private final NodeListener.Attachment attachment;

  public Attached(NodeListener listener, NodeListener.Attachment attachment) {
    this.listener = listener;
    this.attachment = attachment;
  }

  public Tap tap() {
    return attachment.tap();
  }

  public <T> T guarded(String where, T onFailure, Supplier<T> handler) {
    try {
      return handler.get();
    } catch (Throwable e) {
      listener.failed(where, e);
      return onFailure;
    }
  }

  public void guarded(String where, Runnable handler) {
    try {
      handler.run();
    } catch (Throwable e) {
      listener.failed(where, e);
    }
  }

  /** Null for a message that must go to the host as it came. */
  public @Nullable Message decode(byte[] wire) {
    try {
      return Message.decode(wire);
    } catch (MalformedException e) {
      tap().onUnreadable();
      return null;
    }
  }

  public void disconnected(Supplier<PeerId> peer) {
    guarded("the disconnect hook", () -> tap().onDisconnect(peer.get()));
  }

  public void close() {
    guarded("stopping", attachment::close);
  }
}

package io.startrail.hooks.weave;

import io.startrail.hooks.NodeListener;
import java.util.function.Supplier;

/** Runs the agent's code on a host's thread: a failure is reported, and never reaches the host. */
public final class Guard {
  private final NodeListener listener;

  public Guard(NodeListener listener) {
    this.listener = listener;
  }

  public <T> T get(String where, T onFailure, Supplier<T> code) {
    try {
      return code.get();
    } catch (Throwable e) {
      listener.failed(where, e);
      return onFailure;
    }
  }

  public void run(String where, Runnable code) {
    try {
      code.run();
    } catch (Throwable e) {
      listener.failed(where, e);
    }
  }
}

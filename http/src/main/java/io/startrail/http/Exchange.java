package io.startrail.http;

import java.util.concurrent.Executor;

/** One request's lifetime. It runs tasks on the thread that calls the handler and the body. */
public interface Exchange extends Executor {
  /** Sets what to do once the response is sent, given up, or its client has left. */
  void onEnd(Runnable action);

  /** Says how much memory the response keeps through the wait that it is about to begin. */
  default void hold(long bytes) {}
}

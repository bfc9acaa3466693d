package io.startrail.http;

import java.time.Duration;
import java.util.concurrent.Executor;

/** One request's lifetime. It runs tasks on the thread that calls the handler and the body. */
public interface Exchange extends Executor {
  /** Sets what to do once the response is sent, given up, or its client has left. */
  void onEnd(Runnable action);

  /** Reports the memory that the response holds while it waits, so that the server can limit it. */
  default void hold(long bytes) {}

  /** For a request of which {@link Handler#takesBody} has said so. */
  default RequestBody body() {
    return RequestBody.NONE;
  }

  /**
   * Replaces the two waits of {@link Limits} for this request, as for a client that has shown who
   * it is. Called before {@link Handler#handle} returns.
   */
  default void setWaits(Duration clientWait, Duration handlerWait) {}
}

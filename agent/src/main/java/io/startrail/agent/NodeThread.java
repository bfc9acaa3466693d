package io.startrail.agent;

import io.startrail.cache.port.Tap;
import io.startrail.hooks.NodeListener;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** Runs one node's {@link Supervisor}, so that the host waits for none of its work. */
final class NodeThread implements NodeListener.Attachment {
  private static final Duration STOP_WAIT = Duration.ofSeconds(3);

  /** An error such as a denylist too large for the heap must not be repeated every second. */
  private static final Duration AFTER_ERROR = Duration.ofSeconds(30);

  private final SwitchableTap tap = new SwitchableTap();
  private final CountDownLatch stopping = new CountDownLatch(1);
  private final CountDownLatch stopped = new CountDownLatch(1);
  private final HookFailures failures;
  private final Log log;
  private volatile List<String> bindingProblems = List.of();

  private NodeThread(HookFailures failures, Log log) {
    this.failures = failures;
    this.log = log;
  }

  static NodeThread start(
      Function<SwitchableTap, Supervisor> supervisor, HookFailures failures, Log log) {
    NodeThread node = new NodeThread(failures, log);
    // Inherits neither thread locals nor the class loader, which would keep the host's alive.
    Thread thread = new Thread(null, () -> node.run(supervisor), "startrail-agent", 0, false);
    thread.setContextClassLoader(NodeThread.class.getClassLoader());
    thread.setDaemon(true);
    thread.start();
    return node;
  }

  @Override
  public Tap tap() {
    return tap;
  }

  @Override
  public void problems(List<String> now) {
    bindingProblems = List.copyOf(now);
  }

  // The thread is not interrupted, as that would close any file channel that it is using.
  @Override
  public void close() {
    tap.switchTo(Tap.NONE);
    stopping.countDown();
    try {
      if (!stopped.await(STOP_WAIT.toMillis(), TimeUnit.MILLISECONDS)) {
        log.line("the cache is still stopping; the host does not wait for it");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run(Function<SwitchableTap, Supervisor> factory) {
    failures.reporterJoined();
    try (Supervisor supervisor = factory.apply(tap)) {
      Duration pause = Duration.ZERO;
      while (!stopping.await(pause.toMillis(), TimeUnit.MILLISECONDS)) {
        supervisor.showBindingProblems(bindingProblems);
        pause = step(supervisor);
        failures.report();
      }
    } catch (Throwable e) {
      log.line("the cache has stopped, and the host goes on: " + Log.describe(e));
    } finally {
      failures.reporterLeft();
      stopped.countDown();
    }
  }

  private static Duration step(Supervisor supervisor) {
    try {
      return supervisor.step();
    } catch (Throwable e) {
      supervisor.stepFailed(e);
      return AFTER_ERROR;
    }
  }
}

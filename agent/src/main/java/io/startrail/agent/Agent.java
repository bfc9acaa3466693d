package io.startrail.agent;

import io.startrail.cache.port.Host;
import io.startrail.hooks.NodeListener;
import io.startrail.hooks.install.Bindings;
import java.lang.instrument.Instrumentation;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Starts a {@link NodeThread} for each node that the hooks report. There is one agent in a JVM, and
 * until the first node starts it has no thread, port or file.
 */
final class Agent implements NodeListener {
  // Shared even by a second copy of the jar, as the system class loader defines this class only
  // once.
  private static final AtomicBoolean ATTACHED = new AtomicBoolean();

  private final Launch launch;
  private final Log log;
  private final HookFailures failures;

  Agent(Launch launch, Log log) {
    this.launch = launch;
    this.log = log;
    this.failures = new HookFailures(log, System::nanoTime);
  }

  static void attach(@Nullable String argument, Instrumentation instrumentation) {
    Launch launch;
    try {
      launch = Launch.parse(argument, System.getProperty(Launch.TIME_SCALE));
    } catch (IllegalArgumentException e) {
      Log.STDERR.line(e.getMessage() + "; this -javaagent is ignored");
      return;
    }
    if (ATTACHED.compareAndSet(false, true)) {
      Bindings.install(instrumentation, new Agent(launch, Log.STDERR));
    } else {
      Log.STDERR.line("already attached to this JVM; the second -javaagent is ignored");
    }
  }

  @Override
  public Path repoOf(Path found) {
    return launch.repoOr(found);
  }

  @Override
  public void passedOver(Path usual, Path found) {
    if (launch.repo() == null) {
      log.line(
          ("using this program's own repo, %s, and no setting or file of %s;"
                  + " to name another, end the -javaagent flag in =repo=DIR")
              .formatted(found, usual));
    }
  }

  @Override
  public Attachment started(Node node, Host host) {
    return run(node, node.hooks(), host, List.of());
  }

  @Override
  public void refused(Node node, String missing) {
    String refusal =
        "this version of "
            + node.hostName()
            + " is not supported, so nothing was woven: "
            + missing;
    // Logged here and not on the node's thread, which a short-lived program would not wait for.
    log.line(refusal);
    run(node, Set.of(), null, List.of(Log.clean(refusal)));
  }

  @Override
  public void failed(String where, Throwable cause) {
    failures.record(where, cause);
  }

  private Attachment run(Node found, Set<Hook> hooks, @Nullable Host host, List<String> refusal) {
    Node node = new Node(found.hostName(), launch.repoOr(found.repo()), hooks);
    return NodeThread.start(
        tap -> new Supervisor(node, host, refusal, tap, launch.timeScale(), failures, log),
        failures,
        log);
  }
}

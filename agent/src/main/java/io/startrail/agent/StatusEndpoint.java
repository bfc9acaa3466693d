package io.startrail.agent;

import io.startrail.agent.Problems.Topic;
import io.startrail.cache.settings.ListenAddress;
import io.startrail.http.Handler;
import java.io.IOException;
import java.net.BindException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the server for the status page, metrics and API on the configured address. It tries again
 * at each step while that cannot be bound.
 */
final class StatusEndpoint implements AutoCloseable {
  private final Supplier<Handler> handler;
  private final Problems problems;
  private final Log log;

  private ListenAddress wanted = ListenAddress.OFF;
  private @Nullable LazyServer server;
  private @Nullable IOException failure;
  private boolean isOnAnotherPort;

  StatusEndpoint(Supplier<Handler> handler, Problems problems, Log log) {
    this.handler = handler;
    this.problems = problems;
    this.log = log;
  }

  void follow(ListenAddress address) {
    if (!address.equals(wanted) || (server != null && !server.isRunning())) {
      close();
      wanted = address;
    }
    failure = null;
    if (server == null && !address.equals(ListenAddress.OFF)) {
      listen(address.port());
    }
  }

  /**
   * Takes any free port if that is allowed, and otherwise reports the failure. A node that has
   * moved to another port stays there. If it took the usual one as soon as that was free, it could
   * take it from another node that is only restarting.
   */
  void handleBindFailure(boolean mayTakeAnyPort) {
    if (mayTakeAnyPort && failure instanceof BindException) {
      listen(0);
      isOnAnotherPort = server != null;
      if (isOnAnotherPort) {
        log.line(
            wanted + " is taken, so a free port is used; set Startrail.Listen for a fixed one");
      }
    } else if (!mayTakeAnyPort && isOnAnotherPort) {
      close();
      listen(wanted.port());
    }
    if (failure == null) {
      problems.clear(Topic.ENDPOINT);
      return;
    }
    // Java's message differs once the failed lookup is cached, and would be logged as a new
    // problem.
    String reason = failure instanceof UnknownHostException ? "unknown host" : failure.getMessage();
    problems.set(
        Topic.ENDPOINT,
        "cannot listen on "
            + wanted
            + " ("
            + reason
            + "), so there are no metrics and no status page; set Startrail.Listen to a free"
            + " address");
  }

  /** The address as it is bound, so a wildcard shows as one. */
  @Nullable String url() {
    if (server == null) {
      return null;
    }
    InetSocketAddress bound = server.address();
    String host = wanted.host();
    if (bound.getAddress().isAnyLocalAddress()) {
      host = bound.getAddress() instanceof Inet6Address ? "::" : "0.0.0.0";
    }
    return "http://" + new ListenAddress(host, bound.getPort());
  }

  @Override
  public void close() {
    isOnAnotherPort = false;
    if (server != null) {
      server.close();
      server = null;
    }
  }

  private void listen(int port) {
    try {
      InetAddress ip = InetAddress.getByName(wanted.host());
      server = LazyServer.bind(new InetSocketAddress(ip, port), handler, log);
      failure = null;
      if (ip.isAnyLocalAddress()) {
        log.line(
            "Listen is "
                + wanted
                + ", so the status page, metrics and API are open to all who can reach this machine");
      }
    } catch (IOException e) {
      failure = e;
    }
  }
}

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

/** Keeps the HTTP server on the configured address, and tries again while that cannot be had. */
final class Endpoint implements AutoCloseable {
  private final Supplier<Handler> handler;
  private final Problems problems;
  private final Log log;

  private ListenAddress wanted = ListenAddress.OFF;
  private @Nullable LazyServer server;
  private @Nullable IOException failure;
  private boolean isOnAnotherPort;

  Endpoint(Supplier<Handler> handler, Problems problems, Log log) {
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
   * Deals with a failure to listen. A node that has moved stays there: taking the usual port once
   * it is free would take it from a neighbour that is only restarting.
   */
  void settle(boolean mayTakeAnyPort) {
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
    // The resolver words a cached failure differently, which would read as a new problem.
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

  /** Where a program on this machine reaches the server. */
  @Nullable String url() {
    if (server == null) {
      return null;
    }
    InetSocketAddress bound = server.address();
    String host = wanted.host();
    if (bound.getAddress().isAnyLocalAddress()) {
      host = bound.getAddress() instanceof Inet6Address ? "::1" : "127.0.0.1";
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
    } catch (IOException e) {
      failure = e;
    }
  }
}

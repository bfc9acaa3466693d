package io.startrail.agent;

import io.startrail.agent.Problems.Topic;
import io.startrail.agent.http.Handler;
import io.startrail.agent.http.Server;
import io.startrail.cache.settings.ListenAddress;
import java.io.IOException;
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

  private ListenAddress wanted = ListenAddress.OFF;
  private @Nullable Server server;

  Endpoint(Supplier<Handler> handler, Problems problems) {
    this.handler = handler;
    this.problems = problems;
  }

  void follow(ListenAddress address) {
    if (!address.equals(wanted) || (server != null && !server.isRunning())) {
      close();
      wanted = address;
    }
    try {
      if (server == null && !address.equals(ListenAddress.OFF)) {
        InetAddress ip = InetAddress.getByName(address.host());
        server = Server.start(new InetSocketAddress(ip, address.port()), handler.get());
      }
      problems.clear(Topic.ENDPOINT);
    } catch (IOException e) {
      // The resolver words a cached failure differently, which would read as a new problem.
      String reason = e instanceof UnknownHostException ? "unknown host" : e.getMessage();
      problems.set(
          Topic.ENDPOINT,
          "cannot listen on "
              + address
              + " ("
              + reason
              + "), so there are no metrics and no status page; set Startrail.Listen to a free"
              + " address");
    }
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
    if (server != null) {
      server.close();
      server = null;
    }
  }
}

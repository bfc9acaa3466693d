package io.startrail.agent.listen;

import io.startrail.cache.settings.ListenAddress;
import io.startrail.cache.settings.Option;
import io.startrail.cache.settings.Settings;
import io.startrail.http.Server;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a server on the address that an option gives. While that is off, it loads no HTTP class.
 */
public final class KeptServer implements AutoCloseable {
  public interface Starter {
    Server start(InetSocketAddress address) throws IOException;
  }

  private final String name;
  private final Option<ListenAddress> option;
  private final Consumer<String> log;

  private volatile ListenAddress wanted = ListenAddress.OFF;
  private volatile @Nullable Server server;

  public KeptServer(String name, Option<ListenAddress> option, Consumer<String> log) {
    this.name = name;
    this.option = option;
    this.log = log;
  }

  /** Whether both have one port. Their hosts may differ, as one name can resolve to both. */
  public boolean sharesPortWith(Option<ListenAddress> other, Settings settings) {
    int port = settings.get(option).port();
    return port > 0 && port == settings.get(other).port();
  }

  /** Stops the server, and returns the problem to show. */
  public String refuse(Settings settings, String reason) {
    close();
    wanted = settings.get(option);
    return problem(reason);
  }

  /** Returns why the server cannot run, or null. Each call tries again. */
  public @Nullable String follow(Settings settings, Starter starter) {
    Server running = server;
    if (!settings.get(option).equals(wanted) || (running != null && !running.isRunning())) {
      close();
      wanted = settings.get(option);
    }
    if (server != null || wanted.equals(ListenAddress.OFF)) {
      return null;
    }
    try {
      server =
          starter.start(new InetSocketAddress(InetAddress.getByName(wanted.host()), wanted.port()));
      log.accept(name + " at " + url());
      return null;
    } catch (IOException e) {
      // Java's message differs once the failed lookup is cached, and would be logged as a new
      // problem.
      return problem(e instanceof UnknownHostException ? "unknown host" : e.getMessage());
    }
  }

  /** Null while it is not listening. Safe on any thread. */
  public @Nullable Server server() {
    return server;
  }

  /** Null while it is not listening. */
  public @Nullable String url() {
    Server running = server;
    return running == null
        ? null
        : "http://" + new ListenAddress(wanted.host(), running.address().getPort());
  }

  @Override
  public void close() {
    Server running = server;
    server = null;
    if (running != null) {
      running.close();
    }
  }

  private String problem(@Nullable String reason) {
    return "the %s cannot listen on %s (%s); set Startrail.%s to a free port"
        .formatted(name, wanted, reason, option.key());
  }
}

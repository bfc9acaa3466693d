package io.startrail.agent;

import io.startrail.http.Handler;
import io.startrail.http.Limits;
import io.startrail.http.Server;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Binds the status port at once, but loads Netty only when the first client connects. That keeps it
 * out of the host's start-up. The JDK's own server would freeze the JVM-wide sun.net.httpserver
 * properties before the host has set them.
 */
final class LazyServer implements AutoCloseable {
  private static final String THREAD = "startrail-http";
  private static final int CONNECTIONS = 64;
  private static final long HELD_BYTES = 8 << 20;
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private final ServerSocketChannel socket;
  private final InetSocketAddress address;
  private final Selector firstClient;
  private volatile @Nullable Server server;

  private LazyServer(ServerSocketChannel socket) throws IOException {
    this.socket = socket;
    address = (InetSocketAddress) socket.getLocalAddress();
    firstClient = Selector.open();
    socket.register(firstClient, SelectionKey.OP_ACCEPT);
  }

  static LazyServer bind(InetSocketAddress address, Supplier<Handler> handler, Log log)
      throws IOException {
    // An IPv6 socket would take 0.0.0.0 to mean every IPv6 address too.
    ServerSocketChannel socket =
        address.getAddress() instanceof Inet4Address
            ? ServerSocketChannel.open(StandardProtocolFamily.INET)
            : ServerSocketChannel.open();
    try {
      socket.bind(address, 2 * CONNECTIONS).configureBlocking(false);
      LazyServer lazy = new LazyServer(socket);
      Thread thread = new Thread(() -> lazy.awaitClient(handler, log), THREAD);
      thread.setDaemon(true);
      thread.start();
      return lazy;
    } catch (UnsupportedAddressTypeException e) {
      socket.close();
      throw new IOException("this JVM has no IPv6", e);
    } catch (IOException | RuntimeException | Error e) {
      socket.close();
      throw e;
    }
  }

  InetSocketAddress address() {
    return address;
  }

  /** False after an error that the server could not survive. Its owner starts another. */
  boolean isRunning() {
    Server started = server;
    return started == null ? socket.isOpen() : started.isRunning();
  }

  @Override
  public synchronized void close() {
    Server started = server;
    if (started != null) {
      started.close();
    }
    try (socket) {
      firstClient.close();
    } catch (IOException ignored) {
      // The descriptors are released either way.
    }
  }

  private void awaitClient(Supplier<Handler> handler, Log log) {
    try {
      firstClient.select();
      start(handler);
    } catch (ClosedSelectorException closedFirst) {
      // The server was closed before any client connected.
    } catch (Throwable e) {
      log.line("the status endpoint failed, and starts again: " + Log.describe(e));
      close();
    }
  }

  private synchronized void start(Supplier<Handler> handler) throws IOException {
    firstClient.close();
    if (socket.isOpen()) {
      GuestNetty.prepare();
      Limits limits = new Limits(1, CONNECTIONS, CONNECTIONS, HELD_BYTES, PATIENCE, PATIENCE);
      server = Server.start(THREAD, socket, limits, handler.get());
    }
  }
}

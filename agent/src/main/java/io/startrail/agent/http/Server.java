package io.startrail.agent.http;

import java.io.Closeable;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * One daemon thread that never waits for a client. When every slot is taken, the oldest idle
 * connection makes way, so stalled clients cannot keep a scrape out.
 */
public final class Server implements AutoCloseable {
  static final int MAX_CONNECTIONS = 64;

  private static final Duration PATIENCE = Duration.ofSeconds(5);
  private static final long DEADLINE_CHECK_MILLIS = 100;
  private static final long STOP_WAIT_MILLIS = 1000;

  private final ServerSocketChannel listener;
  private final InetSocketAddress address;
  private final Selector selector;
  private final SelectionKey acceptKey;
  private final Handler handler;
  private final Duration patience;
  private final Thread thread = new Thread(this::run, "startrail-http");
  private final List<Exchange> exchanges = new ArrayList<>();
  private final ByteBuffer scratch = ByteBuffer.allocate(4096);
  private volatile boolean closing;

  private Server(
      ServerSocketChannel listener, Selector selector, Handler handler, Duration patience)
      throws IOException {
    this.listener = listener;
    this.address = (InetSocketAddress) listener.getLocalAddress();
    this.selector = selector;
    this.acceptKey = listener.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT);
    this.handler = handler;
    this.patience = patience;
  }

  public static Server start(InetSocketAddress address, Handler handler) throws IOException {
    return start(address, handler, PATIENCE);
  }

  /** The patience applies to each phase: the request, the handler's answer, and the response. */
  static Server start(InetSocketAddress address, Handler handler, Duration patience)
      throws IOException {
    ServerSocketChannel listener =
        address.getAddress() instanceof Inet4Address
            ? ServerSocketChannel.open(StandardProtocolFamily.INET)
            : ServerSocketChannel.open();
    Selector selector = null;
    try {
      listener.bind(address, 2 * MAX_CONNECTIONS);
      selector = Selector.open();
      Server server = new Server(listener, selector, handler, patience);
      server.thread.setDaemon(true);
      server.thread.start();
      return server;
    } catch (IOException | RuntimeException | Error e) {
      closeQuietly(listener);
      if (selector != null) {
        closeQuietly(selector);
      }
      if (e instanceof UnsupportedAddressTypeException) {
        throw new IOException("this JVM has no IPv6", e);
      }
      throw e;
    }
  }

  public InetSocketAddress address() {
    return address;
  }

  /** False after an error that the thread could not survive. Its owner starts another server. */
  public boolean isRunning() {
    return thread.isAlive();
  }

  @Override
  public void close() {
    closing = true;
    selector.wakeup();
    try {
      thread.join(STOP_WAIT_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try {
      boolean accepting = true;
      while (!closing && !thread.isInterrupted()) {
        // Without a file descriptor to spare, a waiting client would make this loop spin.
        acceptKey.interestOps(accepting ? SelectionKey.OP_ACCEPT : 0);
        selector.select(accepting && exchanges.isEmpty() ? 0 : DEADLINE_CHECK_MILLIS);
        selector.selectedKeys().clear();
        accepting = acceptOne();
        exchanges.removeIf(exchange -> !advance(exchange));
      }
    } catch (Throwable e) {
      // Kept from the host's uncaught exception handler, which may end the program.
      closing = true;
    } finally {
      exchanges.forEach(Exchange::close);
      closeQuietly(listener);
      closeQuietly(selector);
    }
  }

  private boolean acceptOne() {
    SocketChannel channel = null;
    try {
      channel = listener.accept();
      if (channel != null) {
        makeRoom();
        SelectionKey key =
            channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
        exchanges.add(new Exchange(channel, key, handler, patience));
      }
      return true;
    } catch (IOException e) {
      if (channel != null) {
        closeQuietly(channel);
      }
      return false;
    }
  }

  private void makeRoom() {
    if (exchanges.size() >= MAX_CONNECTIONS) {
      Exchange oldest =
          exchanges.stream().filter(e -> !e.isBeingAnswered()).findFirst().orElse(exchanges.get(0));
      exchanges.remove(oldest);
      oldest.close();
    }
  }

  private boolean advance(Exchange exchange) {
    boolean alive;
    try {
      alive = exchange.advance(scratch);
    } catch (IOException clientGone) {
      alive = false;
    }
    if (!alive) {
      exchange.close();
    }
    return alive;
  }

  static void closeQuietly(Closeable closeable) {
    try {
      closeable.close();
    } catch (IOException ignored) {
      // The descriptor is released either way, and nobody is left to tell.
    }
  }
}

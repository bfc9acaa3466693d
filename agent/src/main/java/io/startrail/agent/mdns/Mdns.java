package io.startrail.agent.mdns;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.startrail.addresses.Multiaddr;
import io.startrail.cache.port.Host;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Selector;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One daemon thread that speaks mDNS on every link, as interfaces come and go. */
public final class Mdns implements AutoCloseable {
  private static final long RELIST_LINKS = SECONDS.toNanos(10);
  private static final long POLL_MILLIS = 500;

  /**
   * Together with the limit on packets for each poll, this bounds the CPU that a flood can take.
   */
  private static final long LEAST_POLL_MILLIS = 20;

  private static final long STOP_WAIT_MILLIS = 1000;
  private static final int MAX_PACKET_BYTES = 9000;
  private static final int LABEL_BYTES = 16;

  private final Host host;
  private final Supplier<List<Multiaddr>> listening;
  private final Consumer<String> debug;
  private final Selector selector = Selector.open();
  private final Thread thread = new Thread(this::run, "startrail-mdns");
  private final Map<LocalLink, Responder> responders = new HashMap<>();
  private final String label = newLabel();
  private volatile @Nullable String failure;
  private volatile boolean closing;

  private Mdns(Host host, Supplier<List<Multiaddr>> listening, Consumer<String> debug)
      throws IOException {
    this.host = host;
    this.listening = listening;
    this.debug = debug;
  }

  public static Mdns start(Host host, Supplier<List<Multiaddr>> listening, Consumer<String> debug)
      throws IOException {
    Mdns mdns = new Mdns(host, listening, debug);
    mdns.thread.setDaemon(true);
    mdns.thread.start();
    return mdns;
  }

  /** Why mDNS could not be started on any link. Null if it runs on one, or if there is none. */
  public @Nullable String failure() {
    return failure;
  }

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
    Dials dials = new Dials(host, debug);
    ByteBuffer scratch = ByteBuffer.allocate(MAX_PACKET_BYTES);
    long start = System.nanoTime();
    try (selector) {
      for (long nextListing = 0; !closing; Thread.sleep(LEAST_POLL_MILLIS)) {
        long now = System.nanoTime() - start;
        if (now >= nextListing) {
          follow(LocalLink.all());
          nextListing = now + RELIST_LINKS;
        }
        responders.entrySet().removeIf(link -> !pollOrClose(link, now, scratch, dials));
        dials.poll(now);
        selector.select(ready -> {}, POLL_MILLIS);
      }
    } catch (Throwable e) {
      // Kept from the host's uncaught exception handler, which may end the program.
      failure = e.toString();
    } finally {
      responders.values().forEach(Responder::close);
      dials.cancelAll();
    }
  }

  private boolean pollOrClose(
      Map.Entry<LocalLink, Responder> link, long now, ByteBuffer scratch, Dials dials) {
    try {
      link.getValue().poll(now, scratch, dials::onFound);
      return true;
    } catch (IOException e) {
      debug.accept("mDNS failed on " + link.getKey().name() + ": " + e.getMessage());
      link.getValue().close();
      return false;
    }
  }

  private void follow(List<LocalLink> links) {
    responders.forEach(
        (link, responder) -> {
          if (!links.contains(link)) {
            responder.close();
          }
        });
    responders.keySet().retainAll(links);
    List<String> failures = new ArrayList<>();
    for (LocalLink link : links) {
      try {
        if (!responders.containsKey(link)) {
          responders.put(
              link, new Responder(link, GroupSocket.open(link, selector), () -> answerOn(link)));
          debug.accept("mDNS speaks on " + link.name() + (link.isIpv4() ? ", IPv4" : ", IPv6"));
        }
      } catch (IOException | UnsupportedOperationException e) {
        failures.add(link.name() + ": " + e.getMessage());
      }
    }
    failure = responders.isEmpty() && !failures.isEmpty() ? failures.get(0) : null;
  }

  private byte @Nullable [] answerOn(LocalLink link) {
    List<InetSocketAddress> sockets = link.reachableAt(listening.get());
    return sockets.isEmpty() ? null : Packets.answer(label, host.self(), sockets);
  }

  /** The instance name. It is new at each start, because Kubo dials each name only once. */
  private static String newLabel() {
    byte[] bytes = new byte[LABEL_BYTES];
    ThreadLocalRandom.current().nextBytes(bytes);
    return HexFormat.of().formatHex(bytes);
  }
}

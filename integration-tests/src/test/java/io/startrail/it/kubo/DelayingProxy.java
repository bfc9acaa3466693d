package io.startrail.it.kubo;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.startrail.addresses.Multiaddr;
import io.startrail.testbed.internet.Internet;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ScheduledExecutorService;

/** Carries one connection to a peer, late each way. TCP's handshake and slow start are not late. */
final class DelayingProxy implements AutoCloseable {
  private final ServerSocket listener =
      new ServerSocket(0, 1, InetAddress.getByName(Internet.NAME_SERVER));
  private final ScheduledExecutorService writer = Executors.newSingleThreadScheduledExecutor();
  private final Socket toPeer = new Socket();
  private final Multiaddr peer;
  private final Duration delay;

  DelayingProxy(String peerAddress, Duration oneWay) throws IOException {
    peer = Multiaddr.parse(peerAddress);
    delay = oneWay;
    background(
        () -> {
          try (Socket toDialler = listener.accept()) {
            toPeer.connect(peer.withoutPeer().socket());
            background(() -> carry(toDialler, toPeer));
            return carry(toPeer, toDialler);
          }
        });
  }

  String address() {
    return "/ip4/%s/tcp/%d/p2p/%s"
        .formatted(Internet.NAME_SERVER, listener.getLocalPort(), peer.peer());
  }

  private Void carry(Socket from, Socket to) throws IOException {
    to.setTcpNoDelay(true);
    byte[] buffer = new byte[64 << 10];
    for (int count = 0; count >= 0; count = from.getInputStream().read(buffer)) {
      byte[] bytes = Arrays.copyOf(buffer, count);
      Callable<Void> write =
          () -> {
            to.getOutputStream().write(bytes);
            return null;
          };
      var unused = writer.schedule(write, delay.toNanos(), NANOSECONDS);
    }
    return null;
  }

  /** The task ends with an exception when its socket is closed. */
  private static void background(Callable<Void> task) {
    new Thread(new FutureTask<>(task), "delaying-proxy").start();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    toPeer.close();
    writer.shutdownNow();
  }
}

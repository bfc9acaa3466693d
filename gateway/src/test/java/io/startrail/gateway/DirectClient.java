package io.startrail.gateway;

import io.startrail.http.Body;
import io.startrail.http.Exchange;
import io.startrail.http.Request;
import io.startrail.http.Response;
import java.io.ByteArrayOutputStream;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;

/** Asks a gateway on the caller's thread, with no socket. A bug in the gateway is thrown. */
final class DirectClient implements Exchange {
  private final Gateway gateway;
  private final Queue<Runnable> tasks = new ArrayDeque<>();
  InetAddress address = InetAddress.getLoopbackAddress();

  DirectClient(ContentSource source) {
    gateway =
        new Gateway(
            source,
            new MemoryRouter(),
            new GatewayTraffic(),
            bug -> {
              throw new AssertionError(bug);
            });
  }

  Response get(String path, Map<String, String> query, Map<String, String> headers) {
    Request request = new Request("GET", path, "", query, headers, address);
    return await(gateway.handle(request, this));
  }

  /** The body, or null if the gateway cut it off because of a missing or malformed block. */
  byte[] read(Response response) {
    Body body = response.body();
    ByteArrayOutputStream received = new ByteArrayOutputStream();
    try {
      while (received.size() != body.length()) {
        ByteBuffer piece = await(body.next());
        if (piece == null) {
          break;
        }
        byte[] bytes = new byte[piece.remaining()];
        piece.get(bytes);
        received.writeBytes(bytes);
      }
    } catch (RuntimeException failure) {
      gateway.onFailure(failure);
      return null;
    }
    return received.toByteArray();
  }

  @Override
  public void execute(Runnable task) {
    tasks.add(task);
  }

  @Override
  public void onEnd(Runnable action) {}

  private <T> T await(CompletableFuture<T> future) {
    while (!future.isDone()) {
      tasks.remove().run();
    }
    return future.join();
  }
}

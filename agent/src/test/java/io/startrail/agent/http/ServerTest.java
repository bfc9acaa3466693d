package io.startrail.agent.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ServerTest {
  /** Longer than any test may take, so that nothing below passes by a deadline. */
  private static final Duration FOREVER = Duration.ofHours(1);

  private static final String BIG = "x".repeat(8 << 20);

  private final CompletableFuture<String> later = new CompletableFuture<>();
  private final List<Socket> clients = new ArrayList<>();
  private Server server;

  private final class TestHandler implements Handler {
    @Override
    public Reply handle(Request request) {
      return switch (request.path()) {
        case "/later" -> new Reply(later, () -> text(later.getNow("gave up")));
        case "/big" -> Reply.now(text(BIG));
        case "/broken" -> throw new IllegalStateException("private detail");
        default -> Reply.now(text("h\u00e9llo"));
      };
    }

    @Override
    public Response error(int status, String message) {
      return Response.of(status, "text/plain", message);
    }

    private static Response text(String body) {
      return Response.of(200, "text/plain", body);
    }
  }

  @AfterEach
  void stop() throws IOException {
    server.close();
    for (Socket client : clients) {
      client.close();
    }
  }

  @Test
  void answersWithTheLengthInBytesAndWithoutABodyForHead() throws IOException {
    start(FOREVER);
    assertThat(answer(get("/")))
        .startsWith("HTTP/1.1 200 OK\r\n")
        .contains("Content-Length: 6\r\n", "X-Content-Type-Options: nosniff\r\n")
        .endsWith("\r\n\r\nh\u00e9llo");
    assertThat(answer(send("HEAD / HTTP/1.1\r\n\r\n"))).contains("Length: 6").endsWith("\r\n\r\n");
  }

  @Test
  void stalledClientsKeepNobodyOut() throws IOException {
    start(FOREVER);
    Socket slowReader = get("/big");
    Socket waiting = get("/later");
    Socket oldestIdle = send("");
    for (int i = 0; i < 2 * Server.MAX_CONNECTIONS; i++) {
      send("GET / HT");
    }

    assertThat(answer(get("/"))).contains("200 OK");
    assertThat(answer(oldestIdle)).isEmpty();
    later.complete("at last");
    assertThat(answer(waiting)).endsWith("at last");
    assertThat(answer(slowReader).endsWith(BIG)).isTrue();
  }

  @Test
  void givesUpOnASilentClientAndOnASilentHandler() throws IOException {
    start(Duration.ofSeconds(1));
    Socket waiting = get("/later");
    assertThat(answer(send(""))).isEmpty();
    assertThat(answer(waiting)).endsWith("gave up");
  }

  @Test
  void refusesClearlyAndGoesOn() throws IOException {
    start(FOREVER);
    assertThat(answer(get("/" + "x".repeat(200_000)))).contains(" 431 ", "over 16384 bytes");
    assertThat(answer(get("/broken"))).contains(" 500 ").doesNotContain("private detail");
    assertThat(answer(send("POST / HTTP/1.1\r\n\r\n" + "x".repeat(200_000)))).contains("200 OK");
  }

  private void start(Duration patience) throws IOException {
    InetSocketAddress anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    server = Server.start(anyPort, new TestHandler(), patience);
  }

  private Socket get(String path) throws IOException {
    return send("GET " + path + " HTTP/1.1\r\n\r\n");
  }

  private Socket send(String text) throws IOException {
    Socket client = new Socket(server.address().getAddress(), server.address().getPort());
    clients.add(client);
    client.setSoTimeout(60_000);
    client.getOutputStream().write(text.getBytes(UTF_8));
    return client;
  }

  private static String answer(Socket client) throws IOException {
    return new String(client.getInputStream().readAllBytes(), UTF_8);
  }
}

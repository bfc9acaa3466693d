package io.startrail.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RequestBodyTest implements Handler {
  private static final Duration FOREVER = Duration.ofHours(1);
  private static final Duration BRIEF = Duration.ofMillis(300);
  private static final int MIB = 1 << 20;
  private static final String CHUNKED = "Transfer-Encoding: chunked";

  private final CompletableFuture<Void> mayRead = new CompletableFuture<>();
  private final AtomicInteger begun = new AtomicInteger();
  private final AtomicInteger ended = new AtomicInteger();
  private final List<Throwable> failures = new CopyOnWriteArrayList<>();
  private final List<Socket> clients = new ArrayList<>();
  private Server server;

  @Override
  public boolean takesBody(Request request) {
    return true;
  }

  @Override
  public void onFailure(Throwable cause) {
    failures.add(cause);
  }

  @Override
  public CompletableFuture<Response> handle(Request request, Exchange exchange) {
    begun.incrementAndGet();
    exchange.onEnd(ended::incrementAndGet);
    switch (request.path()) {
      case "/refuse" -> {
        return completedFuture(error(401, "go away"));
      }
      case "/hasty" -> exchange.setWaits(BRIEF, FOREVER);
      case "/never" -> {
        return readAll(exchange.body()).thenCompose(all -> new CompletableFuture<>());
      }
      default -> {}
    }
    return (request.path().equals("/later") ? mayRead : completedFuture(null))
        .thenCompose(now -> readAll(exchange.body()))
        .thenApply(
            all -> error(200, all.length() < 100 ? "[" + all + "]" : all.length() + " bytes"));
  }

  @BeforeEach
  void start() throws IOException {
    InetSocketAddress anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    server = Server.start("body-test", anyPort, new Limits(1, 16, 16, MIB, FOREVER, FOREVER), this);
  }

  @AfterEach
  void stop() throws IOException {
    server.close();
    for (Socket client : clients) {
      client.close();
    }
    assertThat(failures).isEmpty();
  }

  @Test
  void readsABodyOfAGivenLengthAndNothingBeyondIt() throws IOException {
    assertThat(answer(post("/", "Content-Length: 4", "\r\nabGET / HTTP/1.1\r\n\r\n")))
        .contains("connection: close")
        .endsWith("[\r\nab]\n");
    assertThat(begun).hasValue(1);
    assertThat(answer(post("/", "Connection: close", ""))).endsWith("[]\n");
  }

  @Test
  void readsChunksThatComeAByteAtATime() throws IOException {
    Socket client = post("/", CHUNKED, "");
    client.setTcpNoDelay(true);
    for (char next : "3;x=y\r\nabc\r\nA\r\n0123456789\r\n0\r\nSum: 1\r\n\r\n".toCharArray()) {
      client.getOutputStream().write(next);
    }
    assertThat(answer(client)).endsWith("[abc0123456789]\n");
  }

  @Test
  void asksForAnExpectedBodyOnlyIfTheHandlerDoes() throws IOException {
    String headers = "Content-Length: 2\r\nExpect: 100-continue";
    assertThat(answer(post("/refuse", headers, ""))).startsWith("HTTP/1.1 401 ");

    Socket client = post("/", headers, "");
    String goOn = "HTTP/1.1 100 Continue\r\n\r\n";
    assertThat(client.getInputStream().readNBytes(goOn.length())).asString().isEqualTo(goOn);
    client.getOutputStream().write("ab".getBytes(ISO_8859_1));
    assertThat(answer(client)).startsWith("HTTP/1.1 200 ").endsWith("[ab]\n");
  }

  @Test
  void leavesWithTheClientWhatTheHandlerHasNotAskedFor() throws IOException {
    ByteBuffer body = ByteBuffer.allocate(32 * MIB);
    try (SocketChannel client = SocketChannel.open(server.address())) {
      client.write(ISO_8859_1.encode(head("/later", "Content-Length: " + body.remaining())));
      client.configureBlocking(false);
      await().during(BRIEF).pollInterval(Duration.ofMillis(5)).until(() -> client.write(body) == 0);
      assertThat(body.remaining()).isGreaterThan(16 * MIB);

      mayRead.complete(null);
      client.configureBlocking(true);
      client.write(body);
      assertThat(answer(client.socket())).endsWith(32 * MIB + " bytes\n");
    }
  }

  @Test
  void aRefusalReachesAClientThatReadsOnlyOnceItHasSentEverything() throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http:/" + server.address() + "/refuse"))
            .version(HttpClient.Version.HTTP_1_1)
            .POST(HttpRequest.BodyPublishers.ofByteArrays(Collections.nCopies(64, new byte[MIB])))
            .build();
    HttpResponse<String> response =
        HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
    assertThat(response.statusCode()).isEqualTo(401);
    assertThat(response.body()).isEqualTo("go away\n");
  }

  @Test
  void refusesBrokenFramingAndASlowSender() throws IOException {
    assertThat(answer(post("/", CHUNKED, "xyz\r\n"))).contains(" 400 ", "malformed");
    assertThat(answer(post("/", CHUNKED, "1".repeat(50_000)))).contains(" 400 ", "malformed");
    assertThat(answer(post("/", CHUNKED, "FFFFFFFFFFFFFFFF1\r\n"))).contains(" 400 ", "malformed");
    assertThat(answer(post("/", "Transfer-Encoding: gzip, chunked", ""))).contains(" 501 ");
    assertThat(answer(post("/", "Content-Length: -1", ""))).contains(" 400 ");
    assertThat(answer(post("/hasty", "Content-Length: 9", "abc"))).contains(" 408 ", "too slowly");
  }

  @Test
  void aTrickleDoesNotKeepARequestAlive() throws IOException {
    Socket client = post("/hasty", "Content-Length: 100000", "");
    client.setTcpNoDelay(true);
    await()
        .pollInterval(Duration.ofMillis(20))
        .until(
            () -> {
              client.getOutputStream().write('a');
              return ended.get() == 1;
            });
    assertThat(answer(client)).contains(" 408 ");
  }

  @Test
  void tellsTheHandlerOfAClientThatLeavesDuringItsBodyOrAfterIt() throws IOException {
    Socket during = post("/never", "Content-Length: 9", "abc");
    Socket after = post("/never", "Content-Length: 100000", "a".repeat(100_000));
    await().until(() -> begun.get() == 2);
    during.close();
    after.close();
    await().until(() -> ended.get() == 2 && server.connections() == 0);
  }

  private static CompletableFuture<StringBuilder> readAll(RequestBody body) {
    return readInto(new StringBuilder(), body);
  }

  private static CompletableFuture<StringBuilder> readInto(StringBuilder text, RequestBody body) {
    return body.next()
        .thenCompose(
            piece ->
                piece == null
                    ? completedFuture(text)
                    : readInto(text.append(ISO_8859_1.decode(piece).array()), body));
  }

  private static String head(String path, String headers) {
    return "POST " + path + " HTTP/1.1\r\n" + headers + "\r\n\r\n";
  }

  private Socket post(String path, String headers, String body) throws IOException {
    Socket client = new Socket(server.address().getAddress(), server.address().getPort());
    clients.add(client);
    client.setSoTimeout(60_000);
    client.getOutputStream().write((head(path, headers) + body).getBytes(ISO_8859_1));
    return client;
  }

  private static String answer(Socket client) throws IOException {
    return new String(client.getInputStream().readAllBytes(), ISO_8859_1);
  }
}

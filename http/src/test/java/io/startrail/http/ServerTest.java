package io.startrail.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ServerTest {
  /** Longer than any test may take, so that nothing passes by a deadline. */
  private static final Duration FOREVER = Duration.ofHours(1);

  private static final Duration BRIEF = Duration.ofMillis(300);
  private static final int MIB = 1 << 20;
  private static final Limits ROOMY = new Limits(2, 8, 8, 100 * MIB, FOREVER, FOREVER);

  private static final byte[] NOISE = new byte[16 * MIB];

  static {
    new Random(1).nextBytes(NOISE);
  }

  private final AtomicInteger repeated = new AtomicInteger();
  private final CompletableFuture<Response> later = new CompletableFuture<>();
  private final AtomicInteger begun = new AtomicInteger();
  private final AtomicInteger ended = new AtomicInteger();
  private final AtomicInteger pulled = new AtomicInteger();
  private final List<Socket> clients = new ArrayList<>();
  private Server server;

  private CompletableFuture<Response> handle(Request request, Exchange exchange) {
    begun.incrementAndGet();
    exchange.onEnd(ended::incrementAndGet);
    return switch (request.path()) {
      case "/later" -> later.copy();
      case "/endless" -> stream(-1, i -> new byte[MIB]);
      case "/big" -> stream(-1, i -> i < 16 ? new byte[MIB] : null);
      case "/repeatable" -> completedFuture(new Response(200, Map.of(), new Repeatable()));
      case "/chunks" -> stream(-1, i -> i < 2 ? ("part" + i).getBytes(UTF_8) : null);
      case "/short" -> stream(10, i -> i < 1 ? "part".getBytes(UTF_8) : null);
      case "/fails" -> stream(-1, i -> "part".substring(9 * i).getBytes(UTF_8));
      case "/broken" -> throw new IllegalStateException("private detail");
      case "/header" -> completedFuture(text("").with("Name", request.parameter("v")));
      case "/" -> completedFuture(text("héllo"));
      default -> completedFuture(text(request.toString()));
    };
  }

  private final class Repeatable implements Body {
    private int index = -1;

    @Override
    public long length() {
      return NOISE.length;
    }

    @Override
    public CompletableFuture<ByteBuffer> next() {
      index++;
      return piece();
    }

    @Override
    public Supplier<CompletableFuture<ByteBuffer>> repeater() {
      return () -> {
        repeated.incrementAndGet();
        return piece();
      };
    }

    private CompletableFuture<ByteBuffer> piece() {
      return completedFuture(ByteBuffer.wrap(NOISE, index * 2 * MIB, 2 * MIB));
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
  void givesTheLengthInBytesAndNoBodyForHead() throws IOException {
    start(ROOMY);
    assertThat(answer(get("/")))
        .startsWith("HTTP/1.1 200 OK\r\n")
        .contains("content-length: 6\r\n", "X-Content-Type-Options: nosniff\r\n", " GMT\r\n")
        .endsWith("\r\n\r\nhéllo");
    assertThat(answer(send("HEAD / HTTP/1.0\r\n\r\n"))).contains("length: 6").endsWith("\r\n\r\n");
    assertThat(answer(send("HEAD /endless HTTP/1.0\r\n\r\n"))).endsWith("\r\n\r\n");
    assertThat(pulled).hasValue(0);
  }

  @Test
  void answersPipelinedRequestsInOrderOnOneConnection() throws IOException {
    start(ROOMY);
    Socket client =
        send("GET /later HTTP/1.1\r\n\r\nGET /chunks HTTP/1.1\r\n\r\nGET /chunks HTTP/1.0\r\n\r\n");
    await().until(() -> begun.get() == 1);
    later.complete(text("at last"));
    assertThat(answer(client))
        .containsSubsequence("at last", "5\r\npart0\r\n5\r\npart1\r\n0\r\n\r\n")
        .endsWith("\r\n\r\npart0part1");
  }

  @Test
  void readsALongPipelineOnlyAsFastAsItIsAnswered() throws IOException {
    start(ROOMY);
    Socket client =
        send(
            "GET /later HTTP/1.1\r\n\r\n"
                + "GET / HTTP/1.1\r\n\r\n\r\n".repeat(500)
                + "GET / HTTP/1.0\r\n\r\n");
    await().until(() -> begun.get() == 1);
    later.complete(text(""));
    assertThat(answer(client)).containsOnlyOnce("connection: close");
    assertThat(begun).hasValue(502);
  }

  @Test
  void takesAHeadThatComesAByteAtATime() throws IOException {
    start(ROOMY);
    Socket client = send("");
    client.setTcpNoDelay(true);
    for (byte next :
        ("\r\nGET / HTTP/1.0\r\nA: " + "b".repeat(5000) + "\r\n\r\n").getBytes(UTF_8)) {
      client.getOutputStream().write(next);
    }
    assertThat(answer(client)).endsWith("héllo");
  }

  @Test
  void decodesTheQueryAndBelievesOnlyALocalProxy() throws IOException {
    start(ROOMY);
    String request =
        """
        GET /é%20?a=%C3%A9;x&a=2 HTTP/1.0\r
        X-Forwarded-For: 192.0.2.1\r
        x-forwarded-for: 192.0.2.7\r
        \r
        """;
    assertThat(answer(send(request)))
        .contains("path=/%C3%A9%20,", "query={a=é;x}", "client=/192.0.2.7");
    assertThat(answer(sendFrom("127.0.0.2", request))).contains("client=/127.0.0.2");
  }

  @Test
  void aBodyThatFailsOrFallsShortCutsTheConnection() throws IOException {
    start(ROOMY);
    assertThat(answer(send("GET /fails HTTP/1.1\r\n\r\n"))).endsWith("4\r\npart\r\n");
    assertThat(answer(send("GET /short HTTP/1.1\r\n\r\n"))).endsWith("\r\n\r\npart");
  }

  @Test
  void idleClientsKeepNobodyOut() throws IOException {
    start(ROOMY);
    Socket slowReader = get("/big");
    Socket waiting = get("/later");
    await().until(() -> begun.get() == 2);
    Socket oldestIdle = send("");
    await().until(() -> server.connections() == 3);
    for (int i = 0; i < 2 * ROOMY.capacity().connections(); i++) {
      send("GET / HT");
    }

    await().ignoreExceptions().until(() -> answer(get("/")).contains("200 OK"));
    assertThat(answer(oldestIdle)).isEmpty();
    assertThat(server.connections()).isLessThanOrEqualTo(ROOMY.capacity().connections());
    later.complete(text("at last"));
    assertThat(answer(waiting)).endsWith("at last");
    assertThat(answer(slowReader).length()).isGreaterThan(16 * MIB);
  }

  @Test
  void boundsBusyConnectionsByAddressAndInAll() throws IOException {
    start(new Limits(1, 3, 1, MIB, FOREVER, FOREVER));
    sendFrom("127.0.0.2", "GET /later HTTP/1.1\r\n\r\n");
    await().until(() -> begun.get() == 1);
    assertThat(answer(sendFrom("127.0.0.2", ""))).contains(" 429 ", "from this address");
    get("/later");
    get("/later");
    await().until(() -> begun.get() == 3);
    assertThat(answer(sendFrom("127.0.0.3", ""))).contains(" 503 ", "too many connections");
  }

  @Test
  void readsNoFurtherThanTheClientAndCutsTheLongestStalledForMemory() throws IOException {
    start(new Limits(1, 8, 8, 2 * MIB, FOREVER, FOREVER));
    for (int i = 0; i < 5; i++) {
      get("/endless");
    }
    await().until(() -> ended.get() == 3);
    assertThat(server.connections()).isEqualTo(2);
    assertThat(answer(get("/big"))).endsWith("\r\n0\r\n\r\n");
    assertThat(pulled).hasValueLessThan(200);
  }

  @Test
  void dropsAPieceThatCanBeHadAgainRatherThanCutItsClient() throws IOException {
    start(new Limits(1, 8, 8, MIB, FOREVER, FOREVER));
    List<Socket> stalled = List.of(get("/repeatable"), get("/repeatable"), get("/repeatable"));
    await().until(() -> begun.get() == 3);
    for (Socket client : stalled) {
      byte[] all = client.getInputStream().readAllBytes();
      assertThat(
              ByteBuffer.wrap(all, all.length - NOISE.length, NOISE.length)
                  .mismatch(ByteBuffer.wrap(NOISE)))
          .isEqualTo(-1);
    }
    assertThat(repeated).hasPositiveValue();
  }

  @Test
  void givesUpOnASilentClientAStalledReaderAndASilentHandler() throws IOException {
    start(new Limits(1, 8, 8, 100 * MIB, Duration.ofSeconds(2), BRIEF));
    get("/endless");
    Socket waiting = get("/later");
    assertThat(answer(send("GET / HT"))).isEmpty();
    assertThat(answer(waiting)).contains(" 504 ", "took too long");
    await().until(() -> ended.get() == 2 && server.connections() == 0);
  }

  @Test
  void tellsTheHandlerWhenItsClientLeaves() throws IOException {
    start(ROOMY);
    Socket client = get("/later");
    await().until(() -> begun.get() == 1);
    assertThat(ended).hasValue(0);
    client.close();
    await().until(() -> ended.get() == 1 && server.connections() == 0);
  }

  @Test
  void tellsAnObserverWhatEachResponseSent() throws IOException {
    start(ROOMY);
    List<Served> served = new CopyOnWriteArrayList<>();
    server.observe(served::add);
    answer(send("GET /chunks HTTP/1.1\r\n\r\nHEAD / HTTP/1.1\r\n\r\nGET /short HTTP/1.0\r\n\r\n"));
    answer(send("GET /repeatable HTTP/1.0\r\n\r\n"));
    answer(send("nonsense\r\n\r\n"));
    Socket impatient = get("/later");
    await().until(() -> begun.get() == 5);
    impatient.close();

    await().until(() -> served.size() == 6);
    assertThat(served)
        .extracting(
            one -> one.request() == null ? "" : one.request().path(),
            Served::protocol,
            Served::status,
            Served::bodyBytes)
        .containsExactlyInAnyOrder(
            tuple("/chunks", "HTTP/1.1", 200, 10L),
            tuple("/", "HTTP/1.1", 200, 0L),
            tuple("/short", "HTTP/1.0", 200, 4L),
            tuple("/repeatable", "HTTP/1.0", 200, (long) NOISE.length),
            tuple("", "", 400, 32L),
            tuple("/later", "HTTP/1.1", Served.CLIENT_LEFT, 0L));

    Socket stalled = get("/repeatable");
    stalled.getInputStream().readNBytes(MIB);
    stalled.close();
    await().until(() -> served.size() == 7);
    assertThat(served.get(6).bodyBytes()).isBetween(MIB / 2L, NOISE.length - 1L);
  }

  @Test
  void aRequestThatALimitRefusesIsObservedWithItsClient() throws IOException {
    Capacity oneTurn = new Capacity(8, 8, 1, 1, BRIEF, any -> false);
    start(new Limits(1, oneTurn, MIB, FOREVER, FOREVER));
    CompletableFuture<Served> served = new CompletableFuture<>();
    server.observe(served::complete);
    get("/later");
    await().until(() -> begun.get() == 1);
    answer(send("GET /next HTTP/1.1\r\nX-Forwarded-For: 192.0.2.7\r\n\r\n"));

    await().until(served::isDone);
    assertThat(served.join().status()).isEqualTo(503);
    assertThat(served.join().request().path()).isEqualTo("/next");
    assertThat(served.join().client().getHostAddress()).isEqualTo("192.0.2.7");
  }

  @Test
  void refusesClearlyAndGoesOn() throws IOException {
    start(ROOMY);
    String huge = "x".repeat(200_000);
    assertThat(answer(get("/" + huge))).contains(" 414 ", "over 16384 bytes");
    assertThat(answer(send("GET / HTTP/1.1\r\nA: " + huge + "\r\n\r\n"))).contains(" 431 ");
    assertThat(answer(send("GET / HTTP/1.1\r\n" + "A: b\r\n".repeat(101) + "\r\n")))
        .contains(" 431 ", "100 lines");
    assertThat(answer(send("hello\r\n\r\n"))).contains(" 400 ", "not an HTTP/1.1 request");
    assertThat(answer(send("hello\r\n"))).contains(" 400 ");
    assertThat(answer(send("GET /" + huge))).contains(" 414 ");
    assertThat(answer(get("x"))).contains(" 400 ", "slash");
    assertThat(answer(get("/?a=%zz"))).contains(" 400 ", "percent escape");
    assertThat(answer(get("/broken"))).contains(" 500 ").doesNotContain("private detail");
    assertThat(answer(get("/header?v=a%0D%0AB:c"))).contains(" 500 ").doesNotContain("B:c");
    assertThat(answer(send("POST / HTTP/1.1\r\nContent-Length: 200000\r\n\r\n" + huge)))
        .contains("200 OK");
  }

  @Test
  void reportsABusyPortAndLeavesNoThreadOrPort() throws IOException {
    start(ROOMY);
    InetSocketAddress address = server.address();
    assertThatThrownBy(() -> Server.start("http-test", address, ROOMY, this::handle))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("in use");
    assertThat(answer(get("/"))).contains("200 OK");
    assertThat(threads()).isNotEmpty().allMatch(Thread::isDaemon);
    assertThat(server.isRunning()).isTrue();

    server.close();
    assertThat(server.isRunning()).isFalse();
    await().until(() -> threads().isEmpty());
    server = Server.start("http-test", address, ROOMY, this::handle);
  }

  private static List<Thread> threads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().equals("http-test"))
        .toList();
  }

  private CompletableFuture<Response> stream(long length, IntFunction<byte[]> pieces) {
    AtomicInteger index = new AtomicInteger();
    Body body =
        new Body() {
          @Override
          public long length() {
            return length;
          }

          @Override
          public CompletableFuture<ByteBuffer> next() {
            pulled.incrementAndGet();
            return CompletableFuture.supplyAsync(() -> pieces.apply(index.getAndIncrement()))
                .thenApply(bytes -> bytes == null ? null : ByteBuffer.wrap(bytes));
          }
        };
    return completedFuture(new Response(200, Map.of(), body));
  }

  private static Response text(String body) {
    return Response.of(200, "text/plain", body);
  }

  private void start(Limits limits) throws IOException {
    InetSocketAddress anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    server = Server.start("http-test", anyPort, limits, this::handle);
  }

  private Socket get(String path) throws IOException {
    return send("GET " + path + " HTTP/1.1\r\nConnection: close\r\n\r\n");
  }

  private Socket send(String text) throws IOException {
    return sendFrom("127.0.0.1", text);
  }

  private Socket sendFrom(String address, String text) throws IOException {
    InetSocketAddress to = server.address();
    Socket client =
        new Socket(to.getAddress(), to.getPort(), InetAddress.getAllByName(address)[0], 0);
    clients.add(client);
    client.setSoTimeout(60_000);
    client.getOutputStream().write(text.getBytes(UTF_8));
    return client;
  }

  private static String answer(Socket client) throws IOException {
    return new String(client.getInputStream().readAllBytes(), UTF_8);
  }
}

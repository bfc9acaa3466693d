package io.startrail.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** More clients than a server answers at once. Each loopback address stands for another machine. */
class CrowdTest implements Handler {
  private static final Duration FOREVER = Duration.ofHours(1);
  private static final String OFFICE = "127.0.0.2";
  private static final String OTHER = "127.0.0.3";
  private static final String PROXY = "127.0.0.9";
  private static final String OUTER_PROXY = "192.0.2.9";

  private final CompletableFuture<Void> released = new CompletableFuture<>();
  private final List<String> begun = new CopyOnWriteArrayList<>();
  private final List<Overload> refusals = new CopyOnWriteArrayList<>();
  private final List<Socket> sockets = new ArrayList<>();
  private Server server;

  @Override
  public CompletableFuture<Response> handle(Request request, Exchange exchange) {
    String client = request.client().getHostAddress();
    begun.add(client);
    Response response = Response.of(200, "text/plain", "for " + client + "\n");
    return request.path().equals("/slow")
        ? released.thenApply(none -> response)
        : CompletableFuture.completedFuture(response);
  }

  @Override
  public void onOverload(Overload reason) {
    refusals.add(reason);
  }

  @AfterEach
  void stop() throws IOException {
    server.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  @Test
  void aBurstWaitsItsTurnAndHoldsUpNobodyElse() throws IOException {
    start(capacity(400, 200, 8, 2));
    List<Socket> burst = burst(200, OFFICE);
    await().until(() -> server.waiting() == 198);
    assertThat(answer(get(OTHER, "/"))).contains(" 200 ");
    assertThat(begun).containsExactly(OFFICE, OFFICE, OTHER);

    released.complete(null);
    for (Socket client : burst) {
      assertThat(answer(client)).contains(" 200 ");
    }
    assertThat(refusals).isEmpty();
  }

  @Test
  void linesAreServedInRotation() throws IOException {
    start(capacity(20, 10, 1, 1));
    burst(9, OFFICE);
    await().until(() -> server.waiting() == 8);
    get(OTHER, "/");
    await().until(() -> server.waiting() == 9);
    released.complete(null);
    await().until(() -> begun.size() == 10);
    assertThat(begun.indexOf(OTHER)).isOne();
  }

  @Test
  void connectionsThatAreKeptAliveOutnumberTheTurns() throws IOException {
    start(capacity(100, 50, 4, 1));
    for (int i = 0; i < 50; i++) {
      connect(OFFICE);
    }
    for (int round = 0; round < 3; round++) {
      for (Socket client : sockets) {
        write(client, "GET / HTTP/1.1\r\n\r\n");
      }
      for (Socket client : sockets) {
        assertThat(oneAnswer(client)).contains(" 200 ");
      }
    }
  }

  @Test
  void aConnectionBetweenTwoRequestsIsNotTakenFromItsClient() throws IOException {
    start(capacity(2, 1, 2, 1));
    // The first refusal loads classes, which must not count as the connection's idle time.
    Socket kept = connect(OFFICE);
    write(kept, "GET /slow HTTP/1.1\r\n\r\n");
    await().until(() -> begun.size() == 1);
    assertThat(answer(get(OFFICE, "/"))).contains(" 429 ");
    released.complete(null);
    oneAnswer(kept);

    assertThat(answer(get(OFFICE, "/"))).contains(" 429 ");
    write(kept, "GET / HTTP/1.1\r\n\r\n");
    assertThat(oneAnswer(kept)).contains(" 200 ");
    assertThat(refusals).containsExactly(Overload.ADDRESS_LIMIT, Overload.ADDRESS_LIMIT);
  }

  @Test
  void aConnectionThatHasHadItsLastAnswerGivesWayAtOnce() throws IOException {
    start(capacity(2, 1, 2, 1));
    for (int i = 0; i < 10; i++) {
      assertThat(answer(get(OFFICE, "/"))).contains(" 200 ");
    }
  }

  @Test
  void aFullServerTakesFromTheAddressThatHasMost() throws IOException {
    start(capacity(6, 6, 2, 1));
    List<Socket> burst = burst(6, OFFICE);
    await().until(() -> server.waiting() == 5);
    assertThat(answer(get(OTHER, "/"))).contains(" 200 ");
    released.complete(null);
    List<String> statuses = new ArrayList<>();
    for (Socket client : burst) {
      statuses.add(answer(client).substring(9, 12));
    }
    assertThat(statuses).containsOnly("200", "503").containsOnlyOnce("503");
    assertThat(refusals).containsExactly(Overload.CONNECTION_LIMIT);
  }

  @Test
  void aWaitEndsWithItsTimeOrItsClient() throws IOException {
    start(capacity(8, 8, 1, 1));
    get(OFFICE, "/slow");
    await().until(() -> begun.size() == 1);
    Socket leaves = get(OFFICE, "/");
    await().until(() -> server.waiting() == 1);
    leaves.close();
    await().until(() -> server.waiting() == 0);

    server.use(new Capacity(8, 8, 1, 1, Duration.ofMillis(100), any -> false));
    assertThat(answer(get(OFFICE, "/"))).contains(" 503 ", "waited too long");
    assertThat(refusals).containsExactly(Overload.WAIT_LIMIT);
    released.complete(null);
    server.use(capacity(8, 8, 1, 1));
    assertThat(answer(get(OFFICE, "/"))).contains(" 200 ");
    assertThat(begun).hasSize(2);
  }

  @Test
  void aRaisedLimitLetsInThoseWhoWait() throws IOException {
    start(capacity(8, 8, 1, 1));
    burst(5, OFFICE);
    await().until(() -> server.waiting() == 4);
    server.use(capacity(8, 8, 8, 3));
    assertThat(server.waiting()).isEqualTo(2);
    await().until(() -> begun.size() == 3);
  }

  @Test
  void largeHeadsAreReadInTurn() throws IOException {
    start(capacity(40, 20, 4, 1));
    for (int i = 0; i < 10; i++) {
      write(connect(OFFICE), "GET / HTTP/1.0\r\nCookie: " + "c".repeat(12_000));
    }
    await().until(() -> server.waiting() == 9);
    List<Socket> unfinished = List.copyOf(sockets);
    assertThat(answer(get(OTHER, "/", "Cookie: " + "c".repeat(12_000)))).contains(" 200 ");
    for (Socket client : unfinished) {
      write(client, "\r\n\r\n");
    }
    for (Socket client : unfinished) {
      assertThat(answer(client)).contains(" 200 ");
    }
  }

  @Test
  void theLimitsGoByTheReaderWhomATrustedProxyNames() throws IOException {
    start(capacity(20, 3, 8, 1));
    burst(3, PROXY, "X-Forwarded-For: 192.0.2.1");
    await().until(() -> server.waiting() == 2);
    assertThat(answer(get(PROXY, "/", "X-Forwarded-For: 192.0.2.1"))).contains(" 429 ");
    assertThat(answer(get(PROXY, "/", "X-Forwarded-For: 192.0.2.2"))).contains("for 192.0.2.2");
  }

  @Test
  void theReaderIsTheLastAddressThatIsNoTrustedProxy() throws IOException {
    start(capacity(20, 10, 8, 2));
    assertThat(readerOf(PROXY, "192.0.2.66, 192.0.2.1, " + OUTER_PROXY)).isEqualTo("192.0.2.1");
    assertThat(readerOf(PROXY, "192.0.2.1:5000")).isEqualTo("192.0.2.1");
    assertThat(readerOf(PROXY, "[2001:db8::1]:5000")).isEqualTo("2001:db8:0:0:0:0:0:1");
    assertThat(readerOf(PROXY, "192.0.2.66, unknown")).isEqualTo(PROXY);
    assertThat(readerOf(PROXY, "")).isEqualTo(PROXY);
    assertThat(readerOf(OFFICE, "192.0.2.1")).isEqualTo(OFFICE);
    assertThat(readerOf(OFFICE, "192.0.2.1, " + PROXY)).isEqualTo(OFFICE);
  }

  @Test
  void aStrangerGainsNoTurnsByNamingOtherReaders() throws IOException {
    start(capacity(20, 3, 8, 1));
    for (int i = 1; i <= 3; i++) {
      get(OFFICE, "/slow", "X-Forwarded-For: 192.0.2." + i);
    }
    await().until(() -> server.waiting() == 2 && !begun.isEmpty());
    assertThat(answer(get(OFFICE, "/", "X-Forwarded-For: 192.0.2.4"))).contains(" 429 ");
    assertThat(begun).containsExactly(OFFICE);
  }

  private String readerOf(String peer, String forwarded) throws IOException {
    String answer = answer(get(peer, "/", "X-Forwarded-For: " + forwarded));
    return answer.substring(answer.lastIndexOf("for ") + 4).strip();
  }

  private static Capacity capacity(
      int connections, int connectionsPerAddress, int requests, int requestsPerAddress) {
    return new Capacity(
        connections,
        connectionsPerAddress,
        requests,
        requestsPerAddress,
        FOREVER,
        address -> List.of(PROXY, OUTER_PROXY).contains(address.getHostAddress()));
  }

  private void start(Capacity capacity) throws IOException {
    InetSocketAddress anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    Limits limits = new Limits(2, capacity, 1 << 20, FOREVER, FOREVER);
    server = Server.start("crowd-test", anyPort, limits, this);
  }

  private List<Socket> burst(int size, String from, String... headers) throws IOException {
    List<Socket> burst = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      burst.add(get(from, "/slow", headers));
    }
    return burst;
  }

  private Socket get(String from, String path, String... headers) throws IOException {
    Socket client = connect(from);
    String more = headers.length == 0 ? "" : String.join("\r\n", headers) + "\r\n";
    write(client, "GET " + path + " HTTP/1.0\r\n" + more + "\r\n");
    return client;
  }

  private Socket connect(String from) throws IOException {
    InetSocketAddress to = server.address();
    Socket client = new Socket(to.getAddress(), to.getPort(), InetAddress.getAllByName(from)[0], 0);
    sockets.add(client);
    client.setSoTimeout(60_000);
    return client;
  }

  private static void write(Socket client, String text) throws IOException {
    client.getOutputStream().write(text.getBytes(UTF_8));
  }

  private static String answer(Socket client) throws IOException {
    return new String(client.getInputStream().readAllBytes(), UTF_8);
  }

  /** Reads one answer to the office, and leaves the connection open. */
  private static String oneAnswer(Socket client) throws IOException {
    StringBuilder text = new StringBuilder();
    while (text.indexOf("for " + OFFICE + "\n") < 0) {
      int next = client.getInputStream().read();
      assertThat(next).as("the byte after: %s", text).isNotNegative();
      text.append((char) next);
    }
    return text.toString();
  }
}

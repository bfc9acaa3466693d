package io.startrail.retrieval;

import static io.startrail.retrieval.ScriptedServer.write;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.dag.Car;
import io.startrail.retrieval.client.ScopedUrl;
import java.io.IOException;
import java.nio.channels.Channels;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a slow, endless or lying server can cost. */
class BoundsTest extends RetrievalCase {
  private static final Duration IMPATIENT = Duration.ofSeconds(3);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          HTTP/1.1 200 OK~~                                | xxxxxxxx           | longer than 2097152
          HTTP/1.1 200 OK~Content-Length: 9999999999~~     | xxxxxxxx           | longer than 2097152
          HTTP/1.1 200 OK~Transfer-Encoding: chunked~~     | 1;padpadpadpad~x~  | no part of an answer
          HTTP/1.1 200 OK~                                 | Header: again~     | not valid HTTP
          HTTP/1.1 100 Continue~~                          | HTTP/1.1 103 X~~   | no part of an answer
          HTTP/1.1 500 Oops~~                              | xxxxxxxx           | status 500
          SSH-2.0-OpenSSH~                                 | xxxxxxxx           | not valid HTTP
          """)
  void anEndlessAnswerIsCutOff(String start, String repeated, String cause) throws IOException {
    ScriptedServer server =
        serve(
            (path, out) -> {
              write(out, start.replace('~', '\n'));
              while (true) {
                write(out, repeated.replace('~', '\n').repeat(1000));
              }
            });

    assertThat(failureOf(retrieval.block(server.url(), CID))).hasMessageContaining(cause);
    until(server.open::isEmpty);
  }

  @ParameterizedTest
  @CsvSource({"HTTP/1.1 200 OK~Slow:, did not answer in time", "HTTP/1.1 200 OK~~, too slowly"})
  void aTrickleEndsWithThePatience(String start, String cause) throws IOException {
    ScriptedServer server =
        serve(
            (path, out) -> {
              write(out, start.replace('~', '\n'));
              while (true) {
                out.write('x');
                Thread.sleep(50);
              }
            });

    assertThat(failureOf(newClient(IMPATIENT, null).block(server.url(), CID)))
        .hasMessageContaining(cause);
    until(server.open::isEmpty);
  }

  @Test
  void silentServersGetFewSocketsAndCancellingFreesThem() throws IOException {
    ScriptedServer silent = serve((path, out) -> {});
    List<CompletableFuture<byte[]>> atOne =
        Stream.generate(() -> retrieval.block(silent.url(), CID)).limit(30).toList();
    until(() -> silent.requests.size() == 8);
    assertThat(valueOf(retrieval.block(honestServer().url(), CID))).isEqualTo(DATA);
    assertThat(silent.accepted).hasValue(8);

    List<CompletableFuture<byte[]>> atMany =
        IntStream.range(0, 100)
            .mapToObj(i -> ScopedUrl.parse("http://n%d.example:%d".formatted(i, silent.port())))
            .map(url -> retrieval.block(url, CID))
            .toList();
    until(() -> silent.requests.size() >= 64);
    assertThat(lookedUp).hasSize(64 - 8);

    Stream.of(atMany, atOne).flatMap(List::stream).forEach(request -> request.cancel(true));
    assertThat(valueOf(retrieval.block(honestServer().url(), CID))).isEqualTo(DATA);
  }

  @Test
  void aBodyWaitsForTheMemoryThatAnotherHolds() throws IOException {
    memory = 1 << 20;
    byte[] large = new byte[1 << 20];
    CountDownLatch finish = new CountDownLatch(1);
    ScriptedServer hog =
        serve(
            (path, out) -> {
              write(out, "HTTP/1.1 200 OK\nContent-Length: " + large.length + "\n\n");
              finish.countDown();
            });
    ScriptedServer other = serve((path, out) -> ScriptedServer.ok(out, "x", large));
    ScriptedServer small = honestServer();
    CompletableFuture<byte[]> held = retrieval.block(hog.url(), CID);
    until(() -> finish.getCount() == 0);
    valueOf(retrieval.block(small.url(), CID));

    CompletableFuture<byte[]> waiting = retrieval.block(other.url(), Cid.ofRaw(large));
    until(() -> other.requests.size() == 1);
    // Each of these takes the client's thread a turn, in which it could read 16 pieces.
    IntStream.range(0, 100).forEach(turn -> retrieval.block(small.url(), CID).join());
    assertThat(waiting).isNotDone();

    held.cancel(true);
    assertThat(valueOf(waiting)).isEqualTo(large);
  }

  @Test
  void anEndlessCarIsReadOnlyAsFastAsItIsTaken() throws IOException {
    byte[] block = new byte[10_000];
    ScriptedServer server =
        serve(
            (path, out) -> {
              write(out, "HTTP/1.1 200 OK\n\n");
              Channels.newChannel(out).write(Car.header(CID));
              while (true) {
                Channels.newChannel(out).write(Car.section(Cid.ofRaw(block), block));
              }
            });
    ScriptedServer small = honestServer();
    AtomicLong blocks = new AtomicLong();
    CompletableFuture<Object> taken = new CompletableFuture<>();
    CompletableFuture<?> car =
        retrieval.car(
            server.url(),
            CID,
            more -> {
              blocks.addAndGet(more.size());
              return taken;
            });
    until(() -> blocks.get() > 0);
    IntStream.range(0, 100).forEach(turn -> retrieval.block(small.url(), CID).join());
    assertThat(blocks).hasValueLessThan(10);

    taken.complete(true);
    until(() -> blocks.get() > 500);
    car.cancel(true);
    until(server.open::isEmpty);
  }
}

package io.startrail.retrieval;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.startrail.addresses.Dns;
import io.startrail.bitswap.Cid;
import io.startrail.retrieval.client.HttpClient;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ServerSocketFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;

/** The real client, servers on loopback, and a DNS in which every name is this machine's. */
abstract class RetrievalCase implements Dns {
  static final byte[] DATA = "a block".getBytes(UTF_8);
  static final Cid CID = Cid.ofRaw(DATA);
  static final Duration PATIENT = Duration.ofMinutes(2);

  final List<String> lookedUp = new CopyOnWriteArrayList<>();
  final List<AutoCloseable> toClose = new ArrayList<>();
  private final List<Throwable> errors = new CopyOnWriteArrayList<>();
  volatile long memory = 64 << 20;
  HttpRetrieval retrieval = newClient(PATIENT, null);

  final HttpRetrieval newClient(Duration patience, SSLContext tls) {
    HttpRetrieval client =
        new HttpRetrieval(
            new HttpClient.Setup(this, patience, () -> memory, tls, errors::add), () -> {});
    toClose.add(client);
    return client;
  }

  ScriptedServer serve(ScriptedServer.Script script) throws IOException {
    ScriptedServer server = new ScriptedServer(ServerSocketFactory.getDefault(), script);
    toClose.add(server);
    return server;
  }

  ScriptedServer honestServer() throws IOException {
    return serve((path, out) -> ScriptedServer.ok(out, "application/vnd.ipld.raw", DATA));
  }

  static <T> T valueOf(CompletableFuture<T> future) {
    until(future::isDone);
    return future.join();
  }

  static Throwable failureOf(CompletableFuture<?> future) {
    return valueOf(future.handle((value, failure) -> failure));
  }

  static void until(Callable<Boolean> condition) {
    await().pollInterval(Duration.ofMillis(5)).atMost(Duration.ofMinutes(1)).until(condition);
  }

  @AfterEach
  void nothingIsLeft() throws Exception {
    for (AutoCloseable each : toClose) {
      each.close();
    }
    until(
        () ->
            Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().equals("startrail-fetch")));
    assertThat(errors).isEmpty();
  }

  @Override
  public CompletableFuture<List<InetAddress>> addresses(String name) {
    lookedUp.add(name);
    return CompletableFuture.completedFuture(List.of(InetAddress.getLoopbackAddress()));
  }

  @Override
  public CompletableFuture<Txt> txt(String name) {
    return CompletableFuture.completedFuture(new Txt(List.of(), Duration.ZERO));
  }
}

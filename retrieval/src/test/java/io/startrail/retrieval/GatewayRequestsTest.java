package io.startrail.retrieval;

import static io.startrail.retrieval.ScriptedServer.empty;
import static io.startrail.retrieval.ScriptedServer.ok;
import static io.startrail.retrieval.ScriptedServer.write;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.dag.Car;
import io.startrail.dag.CarReader;
import io.startrail.dag.WrongBytesException;
import io.startrail.retrieval.client.ScopedUrl;
import io.startrail.retrieval.client.StatusException;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GatewayRequestsTest extends RetrievalCase {
  @Test
  void blocksComeOverOneConnectionFromBelowTheAddressesPath() throws IOException {
    ScriptedServer server = honestServer();
    String address =
        "/dns/a.example/tcp/%d/http/http-path/my%%20site%%2Fv1".formatted(server.port());
    ScopedUrl url = ScopedUrl.of(Multiaddr.parse(address), Scope.LOOPBACK);

    assertThat(valueOf(retrieval.block(url, CID))).isEqualTo(DATA);
    assertThat(valueOf(retrieval.block(url, CID))).isEqualTo(DATA);
    assertThat(server.accepted).hasValue(1);
    assertThat(lookedUp).containsExactly("a.example");
    assertThat(server.requests.get(0))
        .startsWith("GET /my%20site/v1/ipfs/" + CID + "?format=raw HTTP/1.1\n")
        .contains("host: a.example:" + server.port(), "accept: application/vnd.ipld.raw");
  }

  @Test
  void aConnectionThatTheServerDropsBetweenRequestsIsReplaced() throws IOException {
    AtomicInteger asked = new AtomicInteger();
    ScriptedServer server =
        serve(
            (path, out) -> {
              if (asked.incrementAndGet() == 2) {
                out.close();
              }
              write(out, "HTTP/1.1 103 Early Hints\n\n");
              ok(out, "x", DATA);
            });

    valueOf(retrieval.block(server.url(), CID));
    assertThat(valueOf(retrieval.block(server.url(), CID))).isEqualTo(DATA);
    assertThat(server.accepted).hasValue(2);
  }

  @Test
  void otherBytesAreRefused() throws IOException {
    ScriptedServer server = serve((path, out) -> ok(out, "x", new byte[7]));

    assertThat(failureOf(retrieval.block(server.url(), CID)))
        .isInstanceOf(WrongBytesException.class);
  }

  @ParameterizedTest
  @CsvSource({"404, 5, true, 0", "500, 5, false, 0", "429, soon, false, 2", "503, 9999, false, 60"})
  void aStatusSaysWhetherTheBlockIsLackingOrTheServerBusy(
      int status, String retryAfter, boolean isLack, int rest) throws IOException {
    ScriptedServer server = serve((path, out) -> empty(out, status, "Retry-After: " + retryAfter));

    StatusException failure = (StatusException) failureOf(retrieval.block(server.url(), CID));
    assertThat(failure).hasMessageEndingWith("status " + status);
    assertThat(failure.isLack()).isEqualTo(isLack);
    assertThat(failure.rest()).isEqualTo(Duration.ofSeconds(rest));
  }

  @Test
  void redirectsAreFollowedThreeTimes() throws IOException {
    ScriptedServer target = honestServer();
    ScriptedServer moved =
        serve((path, out) -> empty(out, 307, "Location: " + target.url() + path));
    ScriptedServer circle = serve((path, out) -> empty(out, 302, "Location: /again"));

    assertThat(valueOf(retrieval.block(moved.url(), CID))).isEqualTo(DATA);
    assertThat(failureOf(retrieval.block(circle.url(), CID))).hasMessageContaining("more than 3");
    assertThat(circle.requests).hasSize(4);
  }

  @ParameterizedTest
  @CsvSource({
    "/ip4/127.0.0.1, PUBLIC",
    "/ip4/127.0.0.1, PRIVATE",
    "/ip6/::ffff:127.0.0.1, PUBLIC",
    "/dns/looks-public.example, PUBLIC"
  })
  void aUrlFromOutsideDoesNotReachThisMachine(String host, Scope source) throws IOException {
    ScriptedServer server = honestServer();
    ScopedUrl url = ScopedUrl.of(Multiaddr.parse(host + "/tcp/" + server.port() + "/http"), source);

    assertThat(failureOf(retrieval.block(url, CID))).hasMessageContaining("a private address");
    assertThat(server.accepted).hasValue(0);
  }

  @Test
  void aCarGivesItsBlocksAndFailsIfItIsCutShort() throws IOException {
    ScriptedServer server =
        serve(
            (path, out) -> {
              write(out, "HTTP/1.1 200 OK\nConnection: close\n\n");
              Channels.newChannel(out).write(Car.header(CID));
              Channels.newChannel(out).write(Car.section(CID, DATA));
              out.write(path.startsWith("/cut") ? new byte[] {50, 1} : new byte[0]);
              out.close();
            });
    List<CarReader.Section> blocks = new CopyOnWriteArrayList<>();
    Retrieval.BlockSink sink = more -> CompletableFuture.completedFuture(blocks.addAll(more));

    valueOf(retrieval.car(server.url(), CID, sink));
    assertThat(blocks).extracting(CarReader.Section::data).containsExactly(DATA);
    assertThat(failureOf(retrieval.car(server.url().withPath("/cut"), CID, sink)))
        .hasMessage("the CAR is cut short");
  }

  @Test
  void aCertificateMustBeTrustedAndForTheName(@TempDir Path directory) throws Exception {
    SSLContext tls = selfSigned(directory.resolve("keys.p12"), "right.example");
    ScriptedServer plain = honestServer();
    ScriptedServer server =
        new ScriptedServer(
            tls.getServerSocketFactory(),
            (path, out) -> {
              if (path.startsWith("/down")) {
                empty(out, 302, "Location: " + plain.url());
              } else {
                ok(out, "x", DATA);
              }
            });
    toClose.add(server);
    ScopedUrl right = ScopedUrl.parse("https://right.example:" + server.port());
    ScopedUrl wrong = ScopedUrl.parse("https://wrong.example:" + server.port());
    HttpRetrieval trusting = newClient(PATIENT, tls);

    assertThat(valueOf(trusting.block(right, CID))).isEqualTo(DATA);
    assertThat(failureOf(trusting.block(wrong, CID)))
        .hasMessageContainingAll("TLS failed", "wrong.example");
    assertThat(failureOf(retrieval.block(right, CID))).hasMessageContaining("TLS failed");
    assertThat(failureOf(trusting.block(right.withPath("/down"), CID)))
        .hasMessageContaining("it leaves HTTPS");
    assertThat(plain.accepted).hasValue(0);
  }

  private static SSLContext selfSigned(Path store, String name) throws Exception {
    String password = "only-a-test";
    String keytool = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
    ProcessBuilder generate =
        new ProcessBuilder(keytool, "-genkeypair", "-keyalg", "EC", "-dname", "CN=" + name);
    generate.command().addAll(List.of("-keystore", store.toString(), "-storepass", password));
    assertThat(generate.start().waitFor()).isZero();
    KeyStore keys = KeyStore.getInstance(store.toFile(), password.toCharArray());
    KeyManagerFactory own = KeyManagerFactory.getInstance("PKIX");
    own.init(keys, password.toCharArray());
    TrustManagerFactory trusted = TrustManagerFactory.getInstance("PKIX");
    trusted.init(keys);
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(own.getKeyManagers(), trusted.getTrustManagers(), null);
    return tls;
  }
}

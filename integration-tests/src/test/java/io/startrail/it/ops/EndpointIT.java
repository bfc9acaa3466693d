package io.startrail.it.ops;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class EndpointIT {
  private static final String SECRET = "not-for-the-agent-to-tell";

  @RegisterExtension final Lab lab = new Lab();

  @Test
  void guardsThePageAndPurgesOnlyWithTheToken() throws Exception {
    HostBuilder builder = lab.host(HostKind.EMBEDDED);
    builder.repo().set("Elsewhere.Password", SECRET);
    Host host = builder.start();
    Cid cid = Crowd.around(host, lab).read("sha2-256");
    Path tokenFile = host.repo().cache().resolve("token");
    String bearer = "Authorization: Bearer " + Files.readString(tokenFile).strip();
    String purge = "POST /api/purge?cid=" + Cid.v0(cid.multihash());
    host.agent().awaitMetric("startrail_cache_blocks", blocks -> blocks == 1);

    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(tokenFile)))
        .isEqualTo("rw-------");
    assertThat(ask(host, "GET /", "Host: other.test")).startsWith("HTTP/1.1 403");
    assertThat(ask(host, "GET /metrics", "Host: other.test")).startsWith("HTTP/1.1 200");
    assertThat(ask(host, "GET /healthz", "Host: other.test")).endsWith("\r\n\r\nok\n");
    assertThat(ask(host, "HEAD /readyz", "Host: 10.1.2.3:9464"))
        .startsWith("HTTP/1.1 200")
        .endsWith("\r\n\r\n");
    assertThat(ask(host, purge, "Host: localhost")).startsWith("HTTP/1.1 401");
    assertThat(ask(host, purge, "Host: localhost", bearer, "Origin: http://other.test"))
        .startsWith("HTTP/1.1 403");
    assertThat(host.repo().blockFile(cid)).exists();
    assertThat(host.agent().get("/api/top").body()).contains(cid.toString());
    assertThat(host.agent().metrics().text()).doesNotContain(cid.toString(), host.id().toString());

    assertThat(ask(host, purge, "Host: localhost", bearer)).contains("\"purged\":true");
    assertThat(host.repo().blockFile(cid)).doesNotExist();

    host.reconfigure("AllowedHosts", List.of("other.test"));
    for (String path : List.of("/", "/metrics", "/api/status", "/api/top", "/api/history")) {
      assertThat(ask(host, "GET " + path, "Host: other.test"))
          .startsWith("HTTP/1.1 200")
          .doesNotContain(SECRET);
    }

    host.stop();
    assertThat(host.repo().cache().resolve("api")).doesNotExist();
    assertThat(host.process().output()).doesNotContain(SECRET);
  }

  @Test
  void theRepoArgumentOverridesTheHostsRepo() throws Exception {
    Path other = lab.host(HostKind.EMBEDDED).repo().path();
    Host host = lab.host(HostKind.EMBEDDED).agentArguments("repo=" + other).start();
    assertThat(other.resolve("startrail/api")).hasContent(host.agent().url().toString());
    assertThat(host.repo().cache()).doesNotExist();
  }

  @Test
  void aBadArgumentCostsOneLineAndTheHostRuns() throws Exception {
    HostBuilder builder = lab.host(HostKind.EMBEDDED).agentArguments("rep=/srv");
    var process = builder.launch();
    process.awaitOutput("listening /ip4/");
    assertThat(process.stderr().lines().filter(line -> line.contains("startrail: ")))
        .singleElement()
        .asString()
        .contains("\"rep=/srv\"", "repo=DIR");
    assertThat(builder.repo().cache()).doesNotExist();
  }

  // The JDK's client does not let a caller set Host.
  private static String ask(Host host, String request, String... headers) throws IOException {
    URI url = host.agent().url();
    try (Socket socket = new Socket(url.getHost(), url.getPort())) {
      String head =
          request
              + " HTTP/1.1\r\nConnection: close\r\n"
              + String.join("\r\n", headers)
              + "\r\n\r\n";
      socket.getOutputStream().write(head.getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }
}

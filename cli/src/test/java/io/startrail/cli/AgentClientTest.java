package io.startrail.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.startrail.bitswap.Cid;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever answers at a recorded address need not be this repo's agent. */
class AgentClientTest {
  @TempDir Path repo;
  @TempDir Path otherRepo;
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private HttpServer server;
  private volatile String reply;

  @BeforeEach
  void serve() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          requests.add(
              exchange.getRequestMethod()
                  + " "
                  + exchange.getRequestHeaders().get("Authorization"));
          exchange.sendResponseHeaders(200, 0);
          exchange.getResponseBody().write(reply.getBytes(UTF_8));
          exchange.close();
        });
    server.start();
    Path cache = Files.createDirectory(repo.resolve("startrail"));
    Files.writeString(
        cache.resolve("api"), "http://127.0.0.1:" + server.getAddress().getPort() + "\n");
    Files.writeString(cache.resolve("token"), "5ec7e7\n");
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  @Test
  void anotherReposAgentGetsNoToken() {
    reply = Json.object().put("repo", otherRepo.toString()).toString();
    assertThat(Run.of("status", "--repo", repo).exitCode()).isEqualTo(3);
    assertThat(Run.of("purge", Cid.ofRaw(new byte[1]), "--repo", repo).exitCode()).isEqualTo(4);
    assertThat(requests).containsExactly("GET null", "GET null");
  }

  @Test
  void anotherProgramIsNoAgent() {
    for (String text : List.of("<html>", "", "[]", "{\"error\": \"who?\"}")) {
      reply = text;
      Run run = Run.of("top", "--repo", repo);
      assertThat(run.exitCode()).isEqualTo(3);
      assertThat(run.err()).contains("some other program");
    }
  }

  @Test
  void problemsFailTheStatusAndCannotDriveTheTerminal() {
    var status = Json.object().put("repo", repo.toString());
    status.putArray("problems").add("disk\u001b[2J");
    reply = status.toString();
    Run run = Run.of("status", "--repo", repo);
    assertThat(run.exitCode()).isEqualTo(1);
    assertThat(run.out()).contains("PROBLEM   disk\\u001b[2J");
  }

  @Test
  void aRecordedAddressMustBeHttp() throws IOException {
    Files.writeString(repo.resolve("startrail/api"), otherRepo.toUri().toString());
    assertThat(Run.of("status", "--repo", repo).err()).contains("is not an HTTP address");
  }
}

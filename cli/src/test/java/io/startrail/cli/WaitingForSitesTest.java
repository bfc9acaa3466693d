package io.startrail.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpServer;
import io.startrail.bitswap.Cid;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code sites} and {@code sites wait}, against an agent that gives a scripted row of reports. */
class WaitingForSitesTest {
  private static final Cid OLD = Cid.ofRaw(new byte[1]);
  private static final Cid NEW = Cid.ofRaw(new byte[2]);

  @TempDir Path repo;
  private final Deque<ObjectNode> reports = new ConcurrentLinkedDeque<>();
  private HttpServer server;

  @BeforeEach
  void serve() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          ObjectNode reply = Json.object().put("repo", repo.toString());
          if (exchange.getRequestURI().getPath().equals("/api/sites")) {
            reply.putArray("sites").add(reports.size() > 1 ? reports.remove() : reports.element());
          }
          exchange.sendResponseHeaders(200, 0);
          exchange.getResponseBody().write(reply.toString().getBytes(UTF_8));
          exchange.close();
        });
    server.start();
    Path cache = Files.createDirectory(repo.resolve("startrail"));
    Files.writeString(cache.resolve("api"), "http://127.0.0.1:" + server.getAddress().getPort());
    Files.writeString(cache.resolve("token"), "5ec7e7");
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  private ObjectNode then(String lookup, String state, Cid root) {
    ObjectNode site =
        Json.object()
            .put("name", "/ipns/a.test")
            .put("lookup", lookup)
            .put("state", state)
            .put("root", root.toString());
    reports.add(site);
    return site;
  }

  private Run waitFor(Cid root, String timeout) {
    return Run.of("sites", "wait", root, "--timeout", timeout, "--repo", repo);
  }

  @Test
  void sitesShowsWhatTheNamePointsToNow() {
    then("pending", "whole", OLD);
    then("answered", "filling", OLD).put("nextRoot", NEW.toString());

    assertThat(Run.of("sites", "--repo", repo).out())
        .contains("filling", NEW.toString())
        .doesNotContain("whole");
  }

  @Test
  void sitesSaysWholeOnlyIfTheNameCouldBeLookedUp() throws IOException {
    ObjectNode site = then("answered", "whole", OLD);
    assertThat(Run.of("sites", "--repo", repo).out()).contains("whole");

    site.put("lookup", "failed");
    assertThat(Run.of("sites", "--repo", repo).out()).contains("failed").doesNotContain("whole");

    site.put("lookup", "answered");
    Files.delete(repo.resolve("startrail/token"));
    assertThat(Run.of("sites", "--repo", repo).out()).contains("token").doesNotContain("whole");
  }

  @Test
  void bothCommandsSayWhatADenylistLeavesOutOfAWholeSite() {
    then("answered", "whole", OLD).put("leftOut", 2);

    assertThat(List.of(Run.of("sites", "--repo", repo), waitFor(OLD, "1m")))
        .allSatisfy(
            run -> assertThat(run.out()).contains("whole", "except for 2 items on a denylist"))
        .allMatch(run -> run.exitCode() == 0);
  }

  @Test
  void aConfigThatHasJustBeenBrokenFailsBothCommands() throws IOException {
    then("answered", "whole", OLD);
    Files.writeString(repo.resolve("config"), "{\"Startrail\": {\"Sites\": [}}");

    assertThat(List.of(Run.of("sites", "--repo", repo), waitFor(OLD, "1m")))
        .allSatisfy(run -> assertThat(run.out()).contains("PROBLEM", "not valid JSON"))
        .allMatch(run -> run.exitCode() == 1);
  }

  @Test
  void waitEndsWhenTheGivenRootIsWhole() {
    then("answered", "whole", OLD);
    then("answered", "filling", OLD).put("nextRoot", NEW.toString());
    then("answered", "whole", NEW);

    Run run = waitFor(Cid.v0(NEW.multihash()), "1m");

    assertThat(run.err()).contains("/ipns/a.test points to " + OLD);
    assertThat(run.out()).contains("is whole");
    assertThat(run.exitCode()).isZero();
  }

  @Test
  void waitSaysWhereItStoodWhenTheTimeRanOut() {
    then("answered", "whole", OLD).putArray("problems").add("stale");

    Run run = waitFor(NEW, "300ms");

    assertThat(run.out()).contains("Not whole after 300ms", "points to " + OLD, "PROBLEM   stale");
    assertThat(run.exitCode()).isEqualTo(4);
  }

  @Test
  void waitDoesNotSitOutItsTimeForASiteThatDoesNotFit() {
    then("answered", "partial", NEW);

    Run run = waitFor(NEW, "1h");

    assertThat(run.out()).contains("does not fit");
    assertThat(run.exitCode()).isEqualTo(4);
  }

  @Test
  void refreshWaitsForTheLookupAndGivesItsResult() {
    then("pending", "whole", OLD);
    ObjectNode site = then("answered", "filling", OLD).put("nextRoot", NEW.toString());
    Run moved = Run.of("sites", "refresh", "--repo", repo);
    site.put("lookup", "failed").put("lookupFailure", "no DNS server answered");
    Run failed = Run.of("sites", "refresh", "/ipns/a.test", "--repo", repo);

    assertThat(moved.out()).contains("points to " + NEW + ", which is filling");
    assertThat(moved.exitCode()).isZero();
    assertThat(failed.out()).contains("no DNS server answered");
    assertThat(failed.exitCode()).isEqualTo(1);
  }

  @Test
  void misuseIsExplained() {
    assertThat(waitFor(NEW, "10").err()).contains("--timeout is \"10\"");
    assertThat(Run.of("sites", "--repo", repo, "wait", NEW).err()).contains("options go after");
    assertThat(Run.of("sites", "add", "blog", "--repo", repo).err()).contains("--new-key");
    assertThat(Run.of("sites", "add", "a.test", "--refresh", "5", "--repo", repo))
        .returns(2, Run::exitCode)
        .matches(run -> run.err().contains("has Refresh \"5\"; allowed"));
    assertThat(Run.of("sites", "add", "My Blog", "--new-key", "--repo", repo).err())
        .contains("no label");
  }
}

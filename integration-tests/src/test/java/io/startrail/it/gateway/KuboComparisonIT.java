package io.startrail.it.gateway;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.NameServer;
import io.startrail.it.harness.Tools;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The packaged agent's gateway, with a Kubo as both its origin and its reference. */
class KuboComparisonIT {
  private static final int KUBO_GATEWAY = 8080;

  @RegisterExtension final Lab lab = new Lab();

  private Kubo origin;
  private Fixtures fixtures;
  private Machine machine;
  private HostBuilder builder;
  private Host host;
  private Web gateway;

  @Test
  void answersAsKuboDoesAndObeysItsOperator() throws Exception {
    Tools.require("curl");
    NameServer.require();
    origin =
        lab.kubo(lab.internet().publicMachine())
            .set("Addresses.Gateway", "/ip4/127.0.0.1/tcp/" + KUBO_GATEWAY)
            .start();
    fixtures = Fixtures.addTo(origin, lab.directory());
    machine = lab.internet().publicMachine();
    builder =
        lab.host(HostKind.EMBEDDED, machine)
            .bootstrap(origin.address())
            .setting("Gateway.Listen", "127.0.0.1:0");
    startHost();
    await("a connection").until(() -> origin.peers().contains(host.id().toString()));

    assertThat(gateway.get("/metrics").statusCode()).isEqualTo(404);
    fetchesNothingUntilAllowedTo();
    host.reconfigure("Gateway.FetchOthers", true);
    agreesWithKubo();
    guessesTypesAsKuboDoes();
    listsEveryEntry();
    resolvesNamesThatItDoesNotFollow();
    fetchesNothingNewOnceForbiddenAgain();
    String unread = origin.add(Content.random(77, 100));
    origin.stop();
    servesWhatIsCachedAndNeverADamagedBlock();
    asksForPatienceWhileNoPeerHasASite(unread);
    obeysADenylist();
    asksForPatienceWhileTheCacheIsOff();
    leavesTheStatusPagesPortAlone();
  }

  private void fetchesNothingUntilAllowedTo() throws Exception {
    assertThat(gateway.get(tree(0) + "/words").statusCode()).isEqualTo(404);
    assertThat(gateway.get(tree(0), "Cache-Control: only-if-cached").statusCode()).isEqualTo(412);
    assertThat(host.repo().caches(Cid.parse(fixtures.trees().get(0)))).isFalse();
  }

  private void agreesWithKubo() throws Exception {
    Web reference = new Web(origin.machine().controlIp(), KUBO_GATEWAY);
    SoftAssertions all = new SoftAssertions();
    for (Map.Entry<String, List<Web.Ask>> area : Questions.about(fixtures).entrySet()) {
      for (Web.Ask ask : area.getValue()) {
        all.assertThat(Answers.essence(gateway.send(ask)))
            .as(ask.toString())
            .isEqualTo(Answers.essence(reference.send(ask)));
      }
      System.out.println("compared with Kubo: " + area.getValue().size() + " " + area.getKey());
    }
    all.assertAll();
  }

  private void guessesTypesAsKuboDoes() throws Exception {
    Web reference = new Web(origin.machine().controlIp(), KUBO_GATEWAY);
    TypedFiles files = TypedFiles.addTo(origin, lab.directory());
    SoftAssertions all = new SoftAssertions();
    for (Map.Entry<String, String> file : files.typesByName().entrySet()) {
      String path = "/ipfs/" + files.root() + "/" + file.getKey();
      for (Web web : List.of(reference, gateway)) {
        all.assertThat(web.get(path).headers().firstValue("Content-Type").orElse(""))
            .as(file.getKey() + (web.equals(gateway) ? " from the agent" : " from Kubo"))
            .isEqualTo(file.getValue());
      }
    }
    System.out.println("compared with Kubo: " + files.typesByName().size() + " types");
    all.assertAll();
  }

  private void listsEveryEntry() throws Exception {
    for (String tree : fixtures.trees()) {
      String listing = gateway.text("/ipfs/" + tree + "/many/");
      for (int i = 0; i < Fixtures.MANY; i++) {
        assertThat(listing).containsOnlyOnce("/many/" + Fixtures.nameInMany(i) + "\"");
      }
    }
  }

  private void resolvesNamesThatItDoesNotFollow() throws Exception {
    Path folder = Files.createDirectories(lab.directory().resolve("named/folder"));
    Files.writeString(folder.resolve("a.txt"), "by name");
    String root = origin.cli("add", "-rQ", folder.getParent().toString());
    origin.cli("name", "publish", "--allow-offline", "--ttl=20m", root);
    Name key = Name.parseIpns(origin.id());
    NameServer.withDnsLinks(lab, Map.of("other.test", key.toString()));

    assertThat(gateway.text(key + "/")).contains(">folder</a>/<");
    assertThat(gateway.text("/ipns/other.test/folder/a.txt")).isEqualTo("by name");
    assertThat(
            machine.script(
                "curl -sH 'Host: other.test' 127.0.0.1:" + gateway.port() + "/folder/a.txt"))
        .isEqualTo("by name");
    assertThat(gateway.get("/ipns/none.test/").statusCode()).isEqualTo(404);
    byte[] record = gateway.get(key + "?format=ipns-record").body();
    assertThat(IpnsRecord.verify((Name.Key) key, record).ttl()).hasMinutes(20);
    assertThat(host.agent().get("/api/why?q=other.test/folder/a.txt").body())
        .contains("\"reason\":\"held\"");
  }

  private void fetchesNothingNewOnceForbiddenAgain() throws Exception {
    Path directory = Files.createDirectory(lab.directory().resolve("later"));
    Files.writeString(directory.resolve("new.txt"), "a file that nobody has read");
    String root = "/ipfs/" + origin.cli("add", "-rQ", "--cid-version=1", directory.toString());
    assertThat(gateway.get(root + "?format=raw").statusCode()).isEqualTo(200);
    host.reconfigure("Gateway.FetchOthers", false);
    assertThat(gateway.get(root + "/new.txt").statusCode()).isEqualTo(404);
  }

  private void servesWhatIsCachedAndNeverADamagedBlock() throws Exception {
    String path = tree(1) + "/video.mp4";
    byte[] video = Content.random(1, Fixtures.VIDEO_BYTES);
    assertThat(gateway.get(path).body()).isEqualTo(video);

    Cid secondLeaf = Cid.ofRaw(Arrays.copyOfRange(video, 1024, 2048));
    assertThat(host.repo().caches(secondLeaf)).isTrue();
    // A running cache would answer from its verified copy in memory.
    host.stop();
    Files.write(host.repo().blockFile(secondLeaf), new byte[1024]);
    startHost();
    assertThat(gateway.get(path, "Range: bytes=0-1023").body())
        .isEqualTo(Arrays.copyOf(video, 1024));
    assertThatThrownBy(() -> gateway.get(path)).isInstanceOf(IOException.class);
  }

  private void asksForPatienceWhileNoPeerHasASite(String root) throws Exception {
    host.reconfigure("Sites", List.of("/ipfs/" + root));
    await("the site is followed").until(() -> gateway.get("/ipfs/" + root).statusCode() != 404);
    HttpResponse<byte[]> answer = gateway.get("/ipfs/" + root);
    assertThat(answer.statusCode()).isEqualTo(502);
    assertThat(answer.headers().allValues("Retry-After")).containsExactly("15");
    assertThat(answer.headers().allValues("Cache-Control")).containsExactly("no-store");
  }

  private void obeysADenylist() throws Exception {
    Path lists = Files.createDirectories(host.repo().path().resolve("denylists"));
    Files.writeString(lists.resolve("test.deny"), tree(0) + "\n" + tree(1) + "/site/*\n");
    await("the list applies").until(() -> gateway.get(tree(0) + "/words").statusCode() == 410);
    assertThat(gateway.get(tree(0) + "?format=car").statusCode()).isEqualTo(410);
    assertThat(gateway.get(tree(1) + "/site/style.css").statusCode()).isEqualTo(410);
    assertThat(gateway.get(tree(1) + "/words").statusCode()).isEqualTo(200);
  }

  private void asksForPatienceWhileTheCacheIsOff() throws Exception {
    host.reconfigure("Mode", "observe");
    await("the mode is named")
        .until(() -> gateway.text(tree(1) + "/words").contains("observe mode"));
    host.reconfigure("Mode", "off");
    await("the cache stops").until(() -> gateway.text("/ipns/site.test/").contains("not running"));
    assertThat(gateway.get(tree(1) + "/words").statusCode()).isEqualTo(503);
  }

  private void leavesTheStatusPagesPortAlone() throws Exception {

    assertThat(host.agent().get(tree(1) + "/words").statusCode()).isEqualTo(404);

    int statusPort = host.agent().url().getPort();
    host.repo().set("Startrail.Listen", "127.0.0.1:" + statusPort);
    host.repo().set("Startrail.Gateway.Listen", "127.0.0.2:" + statusPort);
    host.process().awaitOutput("the status page's port");
    assertThatThrownBy(() -> gateway.get(tree(1) + "/words")).isInstanceOf(IOException.class);
  }

  private void startHost() throws IOException {
    host = builder.start();
    gateway = Web.of(host, machine);
  }

  private String tree(int layout) {
    return "/ipfs/" + fixtures.trees().get(layout);
  }
}

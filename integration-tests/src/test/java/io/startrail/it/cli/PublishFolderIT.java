package io.startrail.it.cli;

import static io.startrail.it.harness.Wait.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.it.gateway.Chromium;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Tools;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/**
 * From the archive to a site in three commands, with no config edited. The node lacks the README's
 * --public, which would dial the real network, so its readers are on its own machine.
 */
class PublishFolderIT {
  private static final int FILES = 10_000;
  private static final int FILE_BYTES = 1000;

  @RegisterExtension final Lab lab = new Lab();
  @TempDir Path home;
  private Installation server;
  private Installation job;

  @Test
  void aFolderBecomesASiteThatKuboAndABrowserReadAndAJobUpdates() throws Exception {
    Tools.require("chromium");
    server = Installation.unpackIn(home, lab);
    job = server.on(lab.internet().publicMachine());
    server.run(
        """
        mkdir site; cd site; echo secret >.env; echo one >version
        echo 'console.log("script ran")' >"$(printf 'caf\\303\\251.js')"
        echo '<script src="caf%C3%A9.js"></script>' >index.html
        """);

    Child node =
        server.start(
            "exec startrail node --repo repo --gateway 127.0.0.1:8080 --publish 0.0.0.0:5080");
    List<String> links =
        server.run("startrail publish site --site blog --repo repo").lines().toList();

    lab.watchAgent(node, Endpoint.of(node).on(server.machine()));
    String name = links.get(2).replace("ipns://", "/ipns/");
    assertThat(links.get(4)).isEqualTo("http://127.0.0.1:8080" + name + "/");
    Child chromium = Chromium.open(lab, server.machine(), "none.test", "127.0.0.1", links.get(4));
    String address = node.awaitOutput("listening (/ip4/\\S+)\\s").group(1);
    Kubo reader = lab.kubo(server.machine()).bootstrap(List.of(address)).dhtClient().start();
    assertThat(reader.cli("add", "-rQn", "--cid-version=1", home.resolve("site").toString()))
        .isEqualTo(links.get(0))
        .as("in the C locale, which the launcher would have changed")
        .isEqualTo(
            job.run("\"$JAVA_HOME\"/bin/java -jar */lib/*cli.jar publish site --only-hash")
                .strip());
    awaitName(reader, name, links.get(0));
    assertThat(KuboDht.read(reader, name + "/version")).asString(UTF_8).isEqualTo("one\n");
    chromium.awaitOutput("script ran");
    chromium.kill();

    server.run("startrail tokens add ci --site blog --repo repo >token; echo two >site/version");
    JsonNode update = publishFromJob("site");
    assertThat(update.path("name").asText()).isEqualTo(name);
    assertThat(update.path("sentBlocks").asInt()).isEqualTo(2);
    String root = update.path("cid").asText();
    awaitName(reader, name, root);
    // By the name, Kubo would read the old version until the record's TTL has passed.
    assertThat(KuboDht.read(reader, root + "/version")).asString(UTF_8).isEqualTo("two\n");
    keepsTheNameOfKubosKey(reader);
    reader.stop();

    aChangeToOneFileCostsLittle("nested", n -> "%02d/page-%02d.html".formatted(n / 100, n % 100));
    aChangeToOneFileCostsLittle("flat", n -> "page-%04d.html".formatted(n));
    // This JVM's locale may be unable to name it.
    server.run("rm site/caf*");
  }

  private void keepsTheNameOfKubosKey(Kubo kubo) throws Exception {
    String name = kubo.cli("key", "gen", "old");
    kubo.cli("key", "export", "old", "-o", home.resolve("old.key").toString());
    Files.setPosixFilePermissions(
        home.resolve("old.key"), PosixFilePermissions.fromString("r--r--r--"));

    assertThat(server.run("startrail publish site --site old --key old.key --repo repo").lines())
        .contains("ipns://" + name);
  }

  private static void awaitName(Kubo reader, String name, String root) {
    await("Kubo resolves the name to " + root)
        .ignoreExceptionsInstanceOf(IOException.class)
        .until(() -> reader.cli("name", "resolve", "--nocache", name).equals("/ipfs/" + root));
  }

  /** Counts all that both machines send, with the headers of Ethernet, IP, TCP and HTTP. */
  private void aChangeToOneFileCostsLittle(String folder, IntFunction<String> names)
      throws Exception {
    for (int n = 0; n < FILES; n++) {
      Path file = home.resolve(folder).resolve(names.apply(n));
      Files.createDirectories(file.getParent());
      Files.write(file, Content.random(n, FILE_BYTES));
    }
    publishFromJob(folder);
    Files.write(home.resolve(folder).resolve(names.apply(4321)), Content.random(-1, FILE_BYTES));
    long before = job.machine().bytesSent() + server.machine().bytesSent();

    JsonNode update = publishFromJob(folder);

    long onTheWire = job.machine().bytesSent() + server.machine().bytesSent() - before;
    System.out.printf("%s: a change to one file took %d bytes on the wire%n", folder, onTheWire);
    assertThat(onTheWire)
        .isGreaterThan(update.path("sentBytes").asLong())
        .isLessThan(FILES * FILE_BYTES / 100);
  }

  private JsonNode publishFromJob(String folder) throws Exception {
    Child publish =
        job.start(
            "STARTRAIL_TOKEN=$(cat token) exec startrail publish %s --json --to http://%s:5080"
                .formatted(folder, server.machine().ip()));
    assertThat(publish.awaitExit()).withFailMessage(publish::output).isZero();
    assertThat(publish.stderr()).contains("plain HTTP");
    System.out.print(publish.stderr());
    return new ObjectMapper().readTree(publish.stdout());
  }
}

package io.startrail.it.harness;

import static io.startrail.it.harness.HeliaPeer.Role.CLIENT;
import static io.startrail.it.harness.HeliaPeer.Role.DHT_CLIENT;
import static io.startrail.it.harness.HeliaPeer.Role.DHT_SERVER;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** When these fail, the fault is in the harness and not in the product. */
class HarnessIT {
  @RegisterExtension final Lab lab = new Lab();

  @Test
  void heliaPeersFindAndReadEachOther() throws Exception {
    HeliaPeer router = lab.helia(DHT_SERVER);
    HeliaPeer origin = lab.helia(DHT_SERVER).connect(router.address());
    byte[] file = Content.random(1, 3_000_000);
    Cid root = origin.addFile(file, 0);
    origin.provide(root);

    HeliaPeer walker = lab.helia(DHT_CLIENT).connect(router.address());
    await("the record").until(() -> walker.findProviders(root).contains(origin.id()));
    assertThat(walker.readFile(root).join()).isEqualTo(file);

    byte[] block = Content.random(2, 5000);
    Cid cid = origin.putBlock(block, "blake3");
    HeliaPeer client = lab.helia(CLIENT).connect(origin.address());
    assertThat(client.getBlock(cid).join()).isEqualTo(block);
    assertThat(client.connections()).containsExactly(origin.id());
  }

  @Test
  void aMissingSeriesIsNotZero() {
    Metrics metrics =
        new Metrics("# HELP a_total x\na_total{k=\"x\",} 2.0\na_total{k=\"y\",} 1E3\n");
    assertThat(metrics.get("a_total")).isEqualTo(1002);
    assertThat(metrics.get("a_total", "x")).isEqualTo(2);
    assertThatThrownBy(() -> metrics.get("a")).hasMessageContaining("exports no a");
    assertThatThrownBy(() -> metrics.get("a_total", "z")).hasMessageContaining("exports no");
  }

  @Test
  void aChildEndsWhenItsJvmIsKilled() throws Exception {
    String classPath = System.getProperty("java.class.path");
    ProcessBuilder command =
        new ProcessBuilder(
            Jdk.current().java(), "-cp", classPath, Parent.class.getName(), lab.directory() + "");
    Child parent = lab.start("parent", command);
    long pid = Long.parseLong(parent.awaitOutput("child (\\d+)\\s").group(1));
    ProcessHandle child = ProcessHandle.of(pid).orElseThrow();

    parent.process().destroyForcibly();

    // An orphan that nobody reaps stays "alive", but has no command any more.
    await("the child's end").until(() -> child.info().command().isEmpty());
  }

  static final class Parent {
    private Parent() {}

    public static void main(String[] args) throws Exception {
      Child child = Child.start("sleep", new ProcessBuilder("sleep", "600"), Path.of(args[0]));
      System.out.println("child " + child.process().pid());
      child.process().waitFor();
    }
  }
}

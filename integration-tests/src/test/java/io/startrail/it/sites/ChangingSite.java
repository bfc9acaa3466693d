package io.startrail.it.sites;

import static io.startrail.it.harness.Wait.await;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.gateway.Web;
import io.startrail.it.harness.KuboDht;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.net.Socket;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;

/** A site under an IPNS key, of which each version has a new home page and one new picture. */
public final class ChangingSite {
  private static final int PICTURES = 6;
  private static final int LARGEST_PICTURE = 600_000;

  private final Pages pages;
  private final SplittableRandom random;
  private final String key;
  private final String name;
  private String root;
  private int versions;

  public ChangingSite(KuboDht dht, Kubo publisher, String key, SplittableRandom random)
      throws IOException {
    this.key = key;
    this.random = random;
    name = "/ipns/" + publisher.cli("key", "gen", key);
    pages = new Pages(dht.lab());
    for (int i = 0; i < PICTURES; i++) {
      replacePicture(i);
    }
    update(publisher);
  }

  /** Its entry in Startrail.Sites. A short TTL would not do, as Kubo republishes with its own. */
  public Map<String, String> entry() {
    return Map.of("Root", name, "Refresh", "2s");
  }

  public int versions() {
    return versions;
  }

  public void update(Kubo publisher) throws IOException {
    pages.with("index.html", random.nextLong(), 5000);
    replacePicture(versions++ % PICTURES);
    root = pages.addTo(publisher);
    publisher.provide(root);
    publisher.cli("name", "publish", "--key=" + key, root);
  }

  /** Waits for the latest version, and compares all of it. Returns the number of requests. */
  public int readAt(Web gateway) throws Exception {
    await("the latest version")
        .until(
            () -> Arrays.equals(gateway.get(name + "/").body(), pages.files().get("index.html")));
    for (Map.Entry<String, byte[]> file : pages.files().entrySet()) {
      String path = name + "/" + file.getKey();
      assertThat(Arrays.mismatch(gateway.get(path).body(), file.getValue())).as(path).isEqualTo(-1);
      assertThat(gateway.get(path, "Range: bytes=100-199").body())
          .isEqualTo(Arrays.copyOfRange(file.getValue(), 100, 200));
    }
    assertThat(gateway.get(name + "/missing-" + versions).statusCode()).isEqualTo(404);
    leaveInMidResponse(gateway);
    return 2 * pages.files().size() + 3;
  }

  public void readBy(Kubo reader) throws Exception {
    pages.assertAllReadBy(reader, root);
  }

  private void leaveInMidResponse(Web gateway) throws IOException {
    try (Socket client = new Socket(gateway.ip(), gateway.port())) {
      client.setSoTimeout(60_000);
      client
          .getOutputStream()
          .write(("GET " + name + "?format=car HTTP/1.0\r\n\r\n").getBytes(US_ASCII));
      assertThat(new String(client.getInputStream().readNBytes(12), US_ASCII)).endsWith("200");
    }
  }

  private void replacePicture(int number) throws IOException {
    pages.with(
        "pictures/" + number + ".jpg", random.nextLong(), random.nextInt(1000, LARGEST_PICTURE));
  }
}

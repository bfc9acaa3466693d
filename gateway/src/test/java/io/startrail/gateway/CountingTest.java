package io.startrail.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.gateway.ContentSource.Served;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class CountingTest extends OnAGateway {
  private final Cid page = dags.raw("a page of text");
  private final Cid root = dags.directory(Map.of("a", dags.directory(Map.of("index.html", page))));

  @Test
  void tellsWhoReadWhichPathByWhichName() {
    source.sites.put("site.test", new ContentSource.Site(root, "/a", Duration.ZERO));

    get("/ipns/site.test/");
    get("/ipfs/" + root + "/a/index.html");

    List<String> path = List.of("a", "index.html");
    InetAddress client = InetAddress.getLoopbackAddress();
    assertThat(source.responses)
        .containsExactly(
            new Served(root, "site.test", path, page, client, true),
            new Served(root, null, path, page, client, true));
  }

  @Test
  void takesOnlyAResponseThatBeginsAFileForARead() {
    String url = "/ipfs/" + root + "/a/index.html";

    get(url, "Range: bytes=0-1");
    get(url, "Range: bytes=0-4");
    get(url, "Range: bytes=5-");
    get(url, "If-None-Match: \"" + page + "\"");
    get("/ipfs/" + root + "/a");
    ask("HEAD " + url + " HTTP/1.0");

    assertThat(source.responses)
        .extracting(Served::isRead)
        .containsExactly(false, true, false, true, false);
  }
}

package io.startrail.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.gateway.Unavailable.Reason;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The HTML that the gateway writes itself: errors, listings and documents. */
class OwnPagesTest extends OnAGateway {
  private static final String BROWSER = "Accept: text/html,application/xhtml+xml,*/*;q=0.8";

  private final Cid leaf = dags.raw("leaf");
  private final Cid folder = dags.directory(Map.of("a", leaf));

  @Test
  void anErrorIsAPageForABrowserAndTextForOthers() {
    String path = "/ipfs/" + folder + "/%3Cscript%3E";
    Reply page = get(path, BROWSER);
    assertThat(page.summary())
        .startsWith("404 <!doctype html>")
        .contains("<h1>Not found")
        .doesNotContain("<script");
    assertThat(page.headers())
        .containsEntry("Content-Security-Policy", HtmlPage.POLICY)
        .containsEntry("Cache-Control", "no-store")
        .containsEntry(
            "Ipfs-Uri", "ipfs://" + Cid.v1(Cid.DAG_PB, folder.multihash()) + "/%3Cscript%3E");
    assertThat(get(path, "Accept: */*").summary()).startsWith("404 no link named");
    assertThat(get(path, "Accept: text/html;q=0").summary()).startsWith("404 no link named");

    source.fail(leaf, Reason.TIMED_OUT);
    assertThat(get("/ipfs/" + leaf, BROWSER).summary()).startsWith("504").contains("Try again");
    source.fail(leaf, Reason.OBSERVING);
    assertThat(get("/ipfs/" + leaf).summary()).startsWith("503").contains("observe mode");
  }

  @Test
  void aListingMarksFoldersWithoutCountingThemAsRead() {
    Cid file = dags.fileNode("own", List.of(), List.of());
    Cid lost = dags.directory(Map.of("b", leaf));
    source.fail(lost, Reason.NOT_HELD);
    Cid root =
        dags.directory(
            Map.of(
                "docs",
                folder,
                "v1.2",
                dags.sharded(Map.of("a", leaf)),
                "file",
                file,
                "raw",
                leaf,
                "lost",
                lost));

    assertThat(get("/ipfs/" + root + "/").text())
        .contains(">docs</a>/<", ">v1.2</a>/<", ">file</a><", ">raw</a><", ">lost</a><");
    assertThat(source.reads)
        .filteredOn(ask -> !ask.block().equals(root))
        .allMatch(ask -> ask.kind() == ContentSource.Kind.PEEK)
        .noneMatch(ask -> ask.block().equals(leaf))
        .anyMatch(ContentSource.Ask::cachedOnly);
  }

  @Test
  void aListingOfLargeFilesReadsOnlyTheFirstFew() {
    Cid large = dags.fileNode("x".repeat(1 << 20), List.of(), List.of());
    Map<String, Cid> entries = new HashMap<>();
    for (int i = 0; i < 200; i++) {
      entries.put("f" + i, large);
    }
    assertThat(get("/ipfs/" + dags.directory(entries) + "/").text())
        .contains(">f199<")
        .endsWith("</html>\n");
    assertThat(source.reads).filteredOn(ask -> ask.block().equals(large)).hasSize(16);
  }

  @Test
  void aListingLinksToEachDirectoryAboveIt() {
    Cid root = dags.directory(Map.of("a b", folder));
    String host = "Host: " + Cid.v1(Cid.DAG_PB, root.multihash()) + ".ipfs.localhost";
    assertThat(get("/a%20b/", host).text())
        .contains(
            "<a href=\"/\">",
            "<a href=\"/a%20b\">a b</a>",
            "<a href=\"/a%20b/..\">",
            "<a href=\"/a%20b/a\">");
  }

  @Test
  void aDocumentIsAPageWhoseLinksLeadOn() {
    byte[] json =
        ("{\"<b>\":\"<i>\",\"list\":[1,{\"/\":\"" + leaf + "\"}]}")
            .getBytes(StandardCharsets.UTF_8);
    for (Cid document :
        List.of(
            dags.put(Cid.DAG_JSON, json),
            dags.dagCbor(Map.of("<b>", "<i>", "list", List.of(1, leaf))))) {
      Reply page = get("/ipfs/" + document, BROWSER);
      assertThat(page.headers())
          .containsEntry("Content-Type", "text/html")
          .doesNotContainKey("Content-Disposition");
      assertThat(page.text())
          .contains(
              "/&#60;b&#62;<td>&#60;i&#62;",
              "/list/0<td>1",
              "href=\"/ipfs/" + document + "/list/1\"");
      assertThat(get("/ipfs/" + document + "/list/1").text()).isEqualTo("leaf");
      assertThat(get("/ipfs/" + document + "?download=true", BROWSER).body())
          .isEqualTo(dags.block(document));
    }
    Cid wide = dags.dagCbor(Collections.nCopies(5000, "x".repeat(300)));
    assertThat(get("/ipfs/" + wide, BROWSER).text())
        .contains("The rest is left out")
        .hasSizeLessThan(200_000);
    assertThat(get("/ipfs/" + dags.put(Cid.DAG_CBOR, new byte[] {(byte) 0xa1}), BROWSER).status())
        .isEqualTo(502);
  }

  @Test
  void aDocumentIsAlsoPlainJson() {
    Cid document = dags.put(Cid.DAG_JSON, "{}".getBytes(StandardCharsets.UTF_8));
    Reply reply = get("/ipfs/" + document, "Accept: application/json");
    assertThat(reply.headers()).containsEntry("Content-Type", "application/json");
    assertThat(reply.headers().get("Content-Disposition"))
        .startsWith("inline; filename=\"" + document + ".json\"");
    assertThat(get("/ipfs/" + document + "?format=dag-cbor").status()).isEqualTo(406);
  }
}

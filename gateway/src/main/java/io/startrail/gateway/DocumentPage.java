package io.startrail.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Cid;
import io.startrail.dag.DocumentOutline;
import java.util.Arrays;
import java.util.List;

/** A dag-cbor or dag-json block as a page, whose links a reader can follow. */
final class DocumentPage {
  private DocumentPage() {}

  static byte[] of(RequestedPath path, Cid cid, byte[] block, Format format) {
    DocumentOutline outline = DocumentOutline.of(cid, block);
    StringBuilder page = new StringBuilder(HtmlPage.start(path.text(), Escapes.html(path.text())));
    page.append("<p>%s is a %s document. ".formatted(cid, format.parameter))
        .append(HtmlPage.link("?format=" + format.parameter, "Download it"))
        .append("\n<table>\n<tr><th>Path<th>Value\n");
    for (DocumentOutline.Value value : outline.values()) {
      page.append("<tr><td>").append(Escapes.html(value.path())).append("<td>");
      page.append(value.link() == null ? Escapes.html(value.text()) : link(path, value));
      page.append('\n');
    }
    page.append("</table>\n").append(outline.isWhole() ? "" : "<p>The rest is left out.\n");
    return page.append(HtmlPage.END).toString().getBytes(UTF_8);
  }

  /** By its path and not its CID, since a site's own host serves no /ipfs/. */
  private static String link(RequestedPath document, DocumentOutline.Value value) {
    List<String> keys =
        Arrays.stream(value.path().split("/", -1)).filter(key -> !key.isEmpty()).toList();
    return HtmlPage.link(document.location() + Escapes.path(keys), value.text());
  }
}

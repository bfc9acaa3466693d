package io.startrail.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Cid;
import io.startrail.dag.DagNode;
import io.startrail.dag.DagWalk;
import io.startrail.dag.Link;
import io.startrail.dag.Walk;
import io.startrail.http.Body;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Locale;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A directory as an HTML page. It loads no entry's block, so the sizes are those that the links
 * claim.
 */
final class DirectoryListing implements Body {
  /** Part of the ETag: raise it with any change to the markup. */
  static final int VERSION = 1;

  static final String POLICY = "default-src 'none'; style-src 'unsafe-inline'";

  private static final int PIECE_CHARS = 32 << 10;
  private static final int BYTES_PER_LINK = 250;
  private static final int LONGEST_NAME = 1024;
  private static final String TOP =
      """
      <!doctype html>
      <html lang="en">
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>TITLE</title>
      <style>
      :root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
      body { max-width: 64rem; margin: 1.5rem auto; padding: 0 1rem; overflow-wrap: anywhere }
      h1 { font-size: 1.1rem }
      table { width: 100%; border-collapse: collapse }
      td, th { padding: .3rem .5rem; border-top: 1px solid #8884; text-align: left }
      tr > :nth-child(2) { text-align: right; white-space: nowrap }
      td:nth-child(3) { font: 12px ui-monospace, monospace; opacity: .7 }
      @media (max-width: 48rem) { tr > :nth-child(3) { display: none } }
      </style>
      <h1>Index of TITLE</h1>
      <table>
      <tr><th>Name<th>Size<th>CID
      """;

  private final BlockLoader loader;
  private final Walk walk;
  private final Queue<Link> entries = new ArrayDeque<>();
  private final StringBuilder text = new StringBuilder();
  private boolean isComplete;

  DirectoryListing(BlockLoader loader, RequestedPath path, Cid directory, byte[] block) {
    this.loader = loader;
    walk = DagWalk.ofDirectory(directory);
    String title = (path.prefix() + "/" + String.join("/", path.asked()));
    text.append(TOP.replace("TITLE", Escapes.html(title)));
    if (!path.asked().isEmpty()) {
      text.append("<tr><td><a href=\"../\">..</a><td><td>\n");
    }
    visit(block);
  }

  @Override
  public long length() {
    return UNKNOWN_LENGTH;
  }

  @Override
  public CompletableFuture<@Nullable ByteBuffer> next() {
    if (isComplete) {
      return CompletableFuture.completedFuture(null);
    } else if (!entries.isEmpty()) {
      return CompletableFuture.completedFuture(rows());
    }
    return loader.until(walk::next, this::heldBytes, this::visit).thenApply(found -> rows());
  }

  @Override
  public long heldBytes() {
    return walk.heldBytes() + (long) BYTES_PER_LINK * entries.size();
  }

  private @Nullable Link visit(byte[] block) {
    Cid cid = Objects.requireNonNull(walk.next()).block();
    walk.visit(block);
    DagNode.of(cid, block).links().stream().filter(e -> !e.name().isEmpty()).forEach(entries::add);
    return entries.peek();
  }

  private ByteBuffer rows() {
    while (!entries.isEmpty() && text.length() < PIECE_CHARS) {
      row(entries.remove());
    }
    if (entries.isEmpty() && walk.next() == null) {
      isComplete = true;
      text.append("</table>\n</html>\n");
    }
    ByteBuffer piece = ByteBuffer.wrap(text.toString().getBytes(UTF_8));
    text.setLength(0);
    return piece;
  }

  private void row(Link entry) {
    String name = entry.name();
    text.append("<tr><td>");
    if (name.length() > LONGEST_NAME) {
      text.append(Escapes.html(name.substring(0, LONGEST_NAME))).append('…');
    } else if (name.contains("/") || name.equals(".") || name.equals("..")) {
      // No URL reaches such an entry, and a link would lead somewhere else.
      text.append(Escapes.html(name));
    } else {
      text.append("<a href=\"./").append(Escapes.url(name)).append("\">");
      text.append(Escapes.html(name)).append("</a>");
    }
    text.append("<td>").append(size(entry.size())).append("<td>").append(entry.cid()).append('\n');
  }

  private static String size(long bytes) {
    if (bytes < 1000) {
      return bytes + " B";
    }
    int power = (Long.toString(bytes).length() - 1) / 3;
    return String.format(
        Locale.ROOT, "%.1f %cB", bytes / Math.pow(1000, power), "kMGTPE".charAt(power - 1));
  }
}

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
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A directory as an HTML page. The sizes are those that the links claim. */
final class DirectoryListing implements Body {
  private static final int PIECE_CHARS = 32 << 10;
  private static final int BYTES_PER_LINK = 250;
  private static final int LONGEST_NAME = 1024;

  private final BlockLoader loader;
  private final Folders folders;
  private final String location;
  private final Walk walk;
  private final Queue<Link> entries = new ArrayDeque<>();
  private final StringBuilder text = new StringBuilder();
  private boolean isComplete;

  DirectoryListing(BlockLoader loader, RequestedPath path, Cid directory, byte[] block) {
    this.loader = loader;
    folders = new Folders(loader);
    location = path.location();
    walk = DagWalk.ofDirectory(directory);
    text.append(HtmlPage.start("Index of " + path.text(), "Index of " + breadcrumbs(path)));
    text.append("<table class=\"listing\">\n<tr><th>Name<th>Size<th>CID\n");
    if (!path.asked().isEmpty()) {
      text.append("<tr><td>").append(HtmlPage.link(location + "/..", "..")).append("<td><td>\n");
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
      return rows();
    }
    return loader.until(walk::next, this::heldBytes, this::visit).thenCompose(found -> rows());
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

  /** The rows up to the next entry whose block must be read, and that one. */
  private CompletableFuture<@Nullable ByteBuffer> rows() {
    while (!entries.isEmpty() && text.length() < PIECE_CHARS) {
      Link entry = entries.remove();
      if (folders.mayInclude(entry)) {
        return folders
            .include(entry)
            .thenApply(
                isFolder -> {
                  row(entry, isFolder);
                  return piece();
                });
      }
      row(entry, false);
    }
    return CompletableFuture.completedFuture(piece());
  }

  private ByteBuffer piece() {
    if (entries.isEmpty() && walk.next() == null) {
      isComplete = true;
      text.append("</table>\n").append(HtmlPage.END);
    }
    ByteBuffer piece = ByteBuffer.wrap(text.toString().getBytes(UTF_8));
    text.setLength(0);
    return piece;
  }

  private void row(Link entry, boolean isFolder) {
    String name = entry.name();
    text.append(isFolder ? "<tr><td class=\"folder\">" : "<tr><td>");
    if (name.length() > LONGEST_NAME) {
      text.append(Escapes.html(name.substring(0, LONGEST_NAME))).append('…');
    } else if (name.contains("/") || name.equals(".") || name.equals("..")) {
      // No URL reaches such an entry, and a link would lead somewhere else.
      text.append(Escapes.html(name));
    } else {
      text.append(HtmlPage.link(location + "/" + Escapes.url(name), name));
    }
    text.append(isFolder ? "/<td>" : "<td>").append(size(entry.size()));
    text.append("<td>").append(entry.cid()).append('\n');
  }

  /** The path, in which each directory links to its listing. Long ones are left as text. */
  private static String breadcrumbs(RequestedPath path) {
    if (path.text().length() > LONGEST_NAME) {
      return Escapes.html(path.text());
    }
    String name = path.named().prefix();
    StringJoiner links = new StringJoiner("/", name.substring(0, "/ipfs/".length()), "");
    for (int depth = 0; depth <= path.asked().size(); depth++) {
      String url = path.at(path.asked().subList(0, depth), false).location();
      String label = depth == 0 ? path.named().spelling() : path.asked().get(depth - 1);
      links.add(HtmlPage.link(url.isEmpty() ? "/" : url, label));
    }
    return links.toString();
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

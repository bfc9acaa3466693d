package io.startrail.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.bitswap.Cid;
import io.startrail.dag.DagNode;
import io.startrail.dag.FileWalk;
import io.startrail.dag.PathWalk;
import io.startrail.dag.Walk;
import io.startrail.http.Request;
import io.startrail.http.Response;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/** Answers for a path that a site lacks, as the site's _redirects file says. */
final class MissingPath {
  /** A page for an error is sent whole, whatever the client has of it. */
  private static final Set<String> CONDITIONS = Set.of("range", "if-range", "if-none-match");

  private final ContentSource source;
  private final Request request;
  private final RequestedPath path;
  private final BlockLoader loader;

  MissingPath(ContentSource source, Request request, RequestedPath path, BlockLoader loader) {
    this.source = source;
    this.request = request;
    this.path = path;
    this.loader = loader;
  }

  /** Fails with the refusal if no rule is for the path. */
  CompletableFuture<Response> respond(Refusal notFound) {
    RequestedPath file = path.at(List.of(RedirectRules.FILE_NAME), false);
    PathWalk walk = new PathWalk(file.root(), file.fromRoot());
    return loader
        .finish(walk)
        .thenCompose(
            done -> {
              if (walk.missing() != null || walk.endsInsideBlock()) {
                throw notFound;
              }
              file.refuseIfDenied(source, walk.roots(), List.of());
              return textOf(walk.target());
            })
        .thenCompose(
            text -> {
              RedirectRules.Match match =
                  new RedirectRules(text).match(path.asked(), path.endsInSlash());
              if (match == null) {
                throw notFound;
              }
              return match.isRedirect() ? completedFuture(redirect(match)) : rewrite(match);
            });
  }

  private CompletableFuture<String> textOf(Cid cid) {
    return loader
        .get(new Walk.Step(cid, cid))
        .thenCompose(
            block -> {
              DagNode.File file = FileWalk.asFile(cid, block);
              if (file == null) {
                throw RedirectRules.unreadable("it is not a file");
              } else if (file.size() > RedirectRules.MOST_BYTES) {
                throw RedirectRules.unreadable(
                    "redirects file size cannot exceed " + RedirectRules.MOST_BYTES + " bytes");
              }
              ByteBuffer text = ByteBuffer.allocate((int) file.size());
              FileWalk parts = new FileWalk(cid, file.size(), 0, file.size());
              text.put(parts.read(block));
              return loader
                  .until(
                      parts::next,
                      () -> text.capacity() + parts.heldBytes(),
                      part -> {
                        text.put(parts.read(part));
                        return null;
                      })
                  .thenApply(done -> UTF_8.decode(text.flip()).toString());
            });
  }

  /** Browsers keep a 301 for good unless told, but a name's next version may have other rules. */
  private Response redirect(RedirectRules.Match match) {
    return Redirect.to(match.status(), withQuery(match.to(), request.rawQuery()))
        .with("Cache-Control", path.cacheControl());
  }

  private CompletableFuture<Response> rewrite(RedirectRules.Match match) {
    if (!match.to().startsWith("/") || match.to().startsWith("//")) {
      throw RedirectRules.unreadable(
          "with status " + match.status() + ", the target must be a path in the site");
    }
    List<String> target = RequestedPath.segments(Escapes.fromUrl(match.to().split("[?#]", 2)[0]));
    Map<String, String> headers = new HashMap<>(request.headers());
    if (match.status() != 200) {
      headers.keySet().removeAll(CONDITIONS);
    }
    // As if with a slash, so that a directory gives its index.html and not a redirect.
    return new Retrieval(source, request.withHeaders(headers), path.at(target, true), loader)
        .respond(CompletableFuture::failedFuture)
        .thenApply(page -> page.with("X-Ipfs-Path", path.encoded()))
        .thenApply(
            page ->
                match.status() == 200
                    ? page
                    : new Response(match.status(), page.headers(), page.body()));
  }

  /** The reader's parameters are kept, and replace the rule's of the same name. */
  private static String withQuery(String target, String query) {
    if (query.isEmpty()) {
      return target;
    }
    String[] fragment = target.split("#", 2);
    String[] own = fragment[0].split("\\?", 2);
    Set<String> given =
        Arrays.stream(query.split("&", -1)).map(MissingPath::nameOf).collect(Collectors.toSet());
    StringJoiner merged =
        new StringJoiner("&", own[0] + "?", fragment.length < 2 ? "" : "#" + fragment[1]);
    for (String parameter : own.length < 2 ? new String[0] : own[1].split("&", -1)) {
      if (!given.contains(nameOf(parameter))) {
        merged.add(parameter);
      }
    }
    return merged.add(query).toString();
  }

  private static String nameOf(String parameter) {
    return parameter.split("=", 2)[0];
  }
}

package io.startrail.gateway;

import io.startrail.dag.PathWalk;
import io.startrail.http.Body;
import io.startrail.http.Request;
import io.startrail.http.Response;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Builds the status and headers of a response with content, and applies the request's conditions:
 * If-None-Match, If-Range and Range.
 */
final class ResponseHead {
  /** Not immutable, since a later release may write the same page differently. */
  private static final String A_WEEK = "public, max-age=604800, stale-while-revalidate=2678400";

  private final Request request;
  private final RequestedPath path;
  private final String etag;
  private final Map<String, String> headers = new LinkedHashMap<>();

  ResponseHead(Request request, RequestedPath path, List<PathWalk.Root> roots, String etag) {
    this.request = request;
    this.path = path;
    this.etag = etag;
    set("Etag", etag);
    set("Cache-Control", path.cacheControl());
    set("Vary", "Accept");
    set("X-Ipfs-Path", path.encoded());
    set("X-Ipfs-Roots", oneForEachSegment(roots));
  }

  void set(String name, String value) {
    headers.put(name, value);
  }

  /** For a page that the gateway writes itself. */
  void setOwnPage() {
    set("Content-Type", "text/html");
    set("Content-Security-Policy", HtmlPage.POLICY);
    if (path.ttl() == null) {
      set("Cache-Control", A_WEEK);
    }
  }

  /** For bytes that a browser must save and never run. */
  void setAttachment(String mediaType, String usualName) {
    setNamed(mediaType, usualName, true);
  }

  /** For bytes that a browser shows as text, unless it is asked to save them. */
  void setInline(String mediaType, String usualName) {
    setNamed(mediaType, usualName, request.parameter("download").equals("true"));
  }

  private void setNamed(String mediaType, String usualName, boolean isSaved) {
    set("Content-Type", mediaType);
    set("X-Content-Type-Options", "nosniff");
    set("Content-Disposition", disposition(request, usualName, isSaved));
  }

  static String disposition(Request request, String usualName, boolean isSaved) {
    String filename = request.parameter("filename");
    return Escapes.disposition(
        isSaved ? "attachment" : "inline", filename.isEmpty() ? usualName : filename);
  }

  /**
   * Sets Content-Location to a URL that names the format which Accept chose, so that a shared cache
   * keeps the formats apart.
   */
  void setLocationOf(Format.Choice choice) {
    Map<String, String> query = new TreeMap<>(request.query());
    query.put("format", choice.format().parameter);
    for (String name : CarOptions.VARIANTS) {
      if (choice.format() == Format.CAR && choice.parameters().containsKey(name)) {
        query.putIfAbsent("car-" + name, choice.parameters().get(name));
      }
    }
    StringJoiner url =
        new StringJoiner("&", path.location() + (path.endsInSlash() ? "/?" : "?"), "");
    query.forEach((name, value) -> url.add(Escapes.url(name) + "=" + Escapes.url(value)));
    set("Content-Location", url.toString());
  }

  /** Follows {@code ?filename=} and {@code ?download=}. */
  void setDisposition() {
    String filename = request.parameter("filename");
    boolean download = request.parameter("download").equals("true");
    if (!filename.isEmpty()) {
      set("Content-Disposition", disposition(request, filename, download));
    } else if (download) {
      set("Content-Disposition", "attachment");
    }
  }

  boolean clientHasIt() {
    return clientHas(request, etag);
  }

  static boolean clientHas(Request request, String etag) {
    String tags = request.header("if-none-match");
    String strong = etag.substring(etag.indexOf('"'));
    return tags.equals("*") || tags.contains(strong);
  }

  /** The range to send, or null to send everything. */
  @Nullable ByteRange range(long size) {
    String condition = request.header("if-range");
    boolean isCurrent = condition.isEmpty() || condition.equals(etag);
    return isCurrent ? ByteRange.ofHeader(request.header("range"), size) : null;
  }

  Response notModified() {
    headers.keySet().removeAll(List.of("Content-Type", "Content-Disposition"));
    return new Response(304, headers, Body.EMPTY);
  }

  /** The response for a body of unknown length, which supports no ranges. */
  Response streamed(Body body) {
    set("Accept-Ranges", "none");
    return clientHasIt() ? notModified() : new Response(200, headers, body);
  }

  Response ranged(@Nullable ByteRange range, long size, Body body) {
    set("Accept-Ranges", "bytes");
    if (range == null) {
      return new Response(200, headers, body);
    } else if (range.length() == 0) {
      return ErrorPage.text(
              new Refusal(416, "the range lies outside the " + size + " bytes that there are"))
          .with("Content-Range", "bytes */" + size);
    }
    set("Content-Range", "bytes " + range.from() + "-" + (range.to() - 1) + "/" + size);
    return new Response(206, headers, body);
  }

  /**
   * The value of X-Ipfs-Roots: the CID that the name points to, and then one for each asked
   * segment. A segment that stays inside a dag-cbor or dag-json block repeats that block's CID.
   */
  private String oneForEachSegment(List<PathWalk.Root> roots) {
    StringJoiner cids = new StringJoiner(",");
    int reached = 0;
    int all = path.fromRoot().size();
    for (int segments = all - path.asked().size(); segments <= all; segments++) {
      while (reached + 1 < roots.size() && roots.get(reached + 1).segments() <= segments) {
        reached++;
      }
      cids.add(roots.get(reached).cid().toString());
    }
    return cids.toString();
  }
}

package io.startrail.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.http.Request;
import io.startrail.http.Response;
import java.util.List;

/** Tells the source who is sent what, so that it can count readers, bytes and paths. */
final class Counting {
  private Counting() {}

  /** The same response, counted as the entity at these segments below the path's root. */
  static Response of(
      ContentSource source,
      Request request,
      RequestedPath path,
      List<String> segments,
      Cid entity,
      Response response) {
    if (request.method().equals("HEAD")) {
      return response;
    }
    String name = path.ttl() == null ? null : path.named().spelling();
    ContentSource.Served served =
        new ContentSource.Served(
            path.root(), name, segments, entity, request.client(), beginsRead(response));
    return new Response(
        response.status(),
        response.headers(),
        new CountedBody(response.body(), source.onResponse(served)));
  }

  /**
   * A video comes in many ranges, of which only the first is a read. Before that, Safari asks for
   * two bytes to learn the size. A 304 is a read of the browser's own copy.
   */
  private static boolean beginsRead(Response response) {
    String range = response.headers().getOrDefault("Content-Range", "");
    return switch (response.status()) {
      case 200, 304 -> true;
      case 206 -> range.startsWith("bytes 0-") && !range.startsWith("bytes 0-1/");
      default -> false;
    };
  }
}

package io.startrail.publish.rpc;

import static java.util.stream.Collectors.joining;

import io.startrail.bitswap.Cid;
import io.startrail.http.Response;
import io.startrail.publish.Json;
import java.util.List;

/** A command that has worked answers with any number of objects, each on a line. */
final class Replies {
  private Replies() {}

  static Response one(Json.Fields object) {
    return lines(List.of(object));
  }

  static Response lines(List<Json.Fields> objects) {
    return Response.of(
        200, Json.TYPE, objects.stream().map(each -> Json.object(each) + "\n").collect(joining()));
  }

  static Response pins(List<Cid> roots) {
    return one(out -> Json.list(out, "Pins", roots.stream().map(Cid::toString).toList()));
  }
}

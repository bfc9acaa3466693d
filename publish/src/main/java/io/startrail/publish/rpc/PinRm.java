package io.startrail.publish.rpc;

import io.startrail.bitswap.Cid;
import io.startrail.cache.upload.api.Pin;
import io.startrail.http.HttpError;
import io.startrail.http.Response;
import io.startrail.publish.Call;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** {@code pin rm}. It removes every pin that the caller has of these roots, or none. */
final class PinRm {
  private PinRm() {}

  static CompletableFuture<Response> run(Call call) {
    return Arguments.roots(call)
        .thenCompose(
            roots ->
                call.publishing()
                    .pins()
                    .thenCompose(pins -> call.publishing().remove(idsOf(roots, pins, call)))
                    .thenApply(removed -> Replies.pins(roots)));
  }

  private static Set<String> idsOf(List<Cid> roots, List<Pin> pins, Call call) {
    Set<String> ids = new HashSet<>();
    for (Cid root : roots) {
      List<String> ofRoot =
          pins.stream()
              .filter(pin -> pin.root().equals(root) && call.caller().owns(pin))
              .map(Pin::id)
              .toList();
      if (ofRoot.isEmpty()) {
        throw new HttpError(500, "not pinned or pinned indirectly");
      } else if (!Arguments.flag(call.request(), "recursive", true)) {
        throw new HttpError(500, root + " is pinned recursively");
      }
      ids.addAll(ofRoot);
    }
    return ids;
  }
}

package io.startrail.publish.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.bitswap.Cid;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Publishing;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.common.Futures;
import io.startrail.http.HttpError;
import io.startrail.http.Response;
import io.startrail.publish.Call;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * {@code pin add}. As in Kubo, roots are pinned one after another, and the one that fails, or whose
 * client gives up, leaves no pin.
 */
final class PinAdd {
  private final Call call;
  private final Publishing cache;
  private final String name;
  private final CompletableFuture<Response> reply = new CompletableFuture<>();

  private PinAdd(Call call) {
    this.call = call;
    cache = call.publishing();
    name = call.request().parameter("name");
  }

  static CompletableFuture<Response> run(Call call) {
    if (!Arguments.flag(call.request(), "recursive", true)) {
      throw new HttpError(400, "this cache has only recursive pins");
    }
    PinAdd command = new PinAdd(call);
    Futures.forward(Arguments.roots(call).thenCompose(command::pinAll), command.reply);
    return command.reply;
  }

  static void checkOneVersion(@Nullable SiteLabel site, List<Cid> roots) {
    if (site != null && roots.size() > 1) {
      throw new HttpError(
          400, "a version of the site " + site + " has one root, and not " + roots.size());
    }
  }

  private CompletableFuture<Response> pinAll(List<Cid> roots) {
    return call.caller()
        .siteFor(name, cache)
        .thenCompose(
            site -> {
              checkOneVersion(site, roots);
              CompletableFuture<Void> last = completedFuture(null);
              for (Cid root : roots) {
                last = last.thenCompose(before -> pin(PinRequest.of(root, name, site)));
              }
              return last;
            })
        .thenApply(all -> Replies.pins(roots));
  }

  /** An upload of no blocks pins a root that is whole here already, and makes no second pin. */
  private CompletableFuture<Void> pin(PinRequest request) {
    if (reply.isDone()) {
      return completedFuture(null);
    }
    return cache
        .begin(call.caller().owner(), request.site())
        .thenCompose(upload -> upload.commit(List.of(request)))
        .thenAccept(pins -> {})
        .exceptionallyCompose(
            failure ->
                failure.getCause() instanceof Refused refused
                        && refused.reason() == Refused.Reason.INCOMPLETE
                    ? cache.fetch(call.caller().owner(), request, null).thenCompose(this::await)
                    : CompletableFuture.failedFuture(failure));
  }

  private CompletableFuture<Void> await(Pin asked) {
    CompletableFuture<Pin> settled = cache.settled(asked.id());
    Futures.cancelWith(reply, settled);
    return settled
        .thenAccept(
            pin -> {
              if (pin.status() != Pin.Status.PINNED) {
                throw new HttpError(500, "pin: " + pin.failure());
              }
            })
        .exceptionallyCompose(
            failure ->
                cache
                    .remove(Set.of(asked.id()))
                    .handle((removed, alsoFailed) -> null)
                    .thenCompose(either -> CompletableFuture.failedFuture(failure)));
  }
}

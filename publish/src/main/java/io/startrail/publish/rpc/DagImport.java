package io.startrail.publish.rpc;

import io.startrail.bitswap.Cid;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.cache.upload.api.Upload;
import io.startrail.common.Futures;
import io.startrail.http.HttpError;
import io.startrail.http.Response;
import io.startrail.publish.Call;
import io.startrail.publish.Json;
import io.startrail.publish.car.Imported;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** {@code dag import}. Unlike Kubo's, it pins all of the roots or keeps nothing. */
final class DagImport {
  private final Call call;
  private final Multipart files;
  private final boolean pinsRoots;
  private final boolean givesStats;
  private final @Nullable SiteLabel site;

  private DagImport(Call call) {
    this.call = call;
    files = Multipart.of(call.request());
    boolean isPartial = Arguments.flag(call.request(), "local-only", false);
    pinsRoots = Arguments.flag(call.request(), "pin-roots", !isPartial);
    givesStats = Arguments.flag(call.request(), "stats", false);
    List<SiteLabel> sites = call.caller().sites();
    site = sites.size() == 1 ? sites.get(0) : null;
    if (isPartial && pinsRoots) {
      throw new HttpError(
          400,
          "--local-only implies --pin-roots=false and cannot be combined with --pin-roots=true");
    } else if (pinsRoots && !call.caller().mayDeploy(site)) {
      throw new HttpError(
          403,
          "this token is for several sites, and an import names none. Import with"
              + " --pin-roots=false, and then run: pin add --name SITE CID");
    }
  }

  static CompletableFuture<Response> run(Call call) {
    DagImport command = new DagImport(call);
    CompletableFuture<Upload> begun = call.publishing().begin(call.caller().owner(), command.site);
    // Apart from the chain below, whose steps are skipped once the client has left.
    Futures.when(begun, upload -> call.onEnd(upload::close), refused -> {});
    return begun.thenCompose(command::fill);
  }

  private CompletableFuture<Response> fill(Upload upload) {
    return call.readCars(upload, files).thenCompose(imported -> commit(upload, imported));
  }

  private CompletableFuture<Response> commit(Upload upload, Imported imported) {
    List<Cid> roots = pinsRoots ? imported.roots() : List.of();
    PinAdd.checkOneVersion(site, roots);
    if (pinsRoots && roots.isEmpty()) {
      throw new HttpError(400, "no CAR names a root, so nothing would be pinned");
    }
    return upload
        .commit(roots.stream().map(root -> PinRequest.of(root, "", site)).toList())
        .thenApply(pins -> reply(roots, imported));
  }

  private Response reply(List<Cid> pinned, Imported imported) {
    List<Json.Fields> lines = new ArrayList<>();
    for (Cid root : pinned) {
      lines.add(
          out -> {
            out.writeObjectFieldStart("Root");
            out.writeObjectFieldStart("Cid");
            out.writeStringField("/", root.toString());
            out.writeEndObject();
            out.writeStringField("PinErrorMsg", "");
            out.writeEndObject();
          });
    }
    if (givesStats) {
      lines.add(
          out -> {
            out.writeObjectFieldStart("Stats");
            out.writeNumberField("BlockCount", imported.blocks());
            out.writeNumberField("BlockBytesCount", imported.bytes());
            out.writeEndObject();
          });
    }
    return Replies.lines(lines);
  }
}

package io.startrail.cache.upload;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Publishing;
import io.startrail.cache.upload.api.Upload;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Answers whether uploads are whole and allowed, with a {@link DagCheck} for each root. */
final class DagChecks {
  private final Staging.Services services;
  private final SiteNames names;
  private final long seed;
  private CompletableFuture<?> lastCheck = CompletableFuture.completedFuture(null);

  DagChecks(Staging.Services services, SiteNames names, long seed) {
    this.services = services;
    this.names = names;
    this.seed = seed;
  }

  CompletableFuture<List<Upload.Presence>> presenceOf(Staging staging, List<Cid> blocks) {
    List<Upload.Presence> found = new ArrayList<>();
    CompletableFuture<?> checked = CompletableFuture.completedFuture(null);
    for (Cid cid : blocks) {
      checked =
          checked
              .thenCompose(earlier -> checkDag(staging, cid, null))
              .thenAccept(dag -> found.add(presenceOf(cid, dag.missing())));
    }
    return checked.thenApply(all -> found);
  }

  /** The blocks below each root. Fails with {@link Refused} if one is missing or denied. */
  CompletableFuture<Map<Cid, Set<Multihash>>> listBlocks(
      Staging staging, List<PinRequest> requests) {
    Map<Cid, Set<Multihash>> lists = new HashMap<>();
    CompletableFuture<?> listed = CompletableFuture.completedFuture(null);
    for (PinRequest request : requests) {
      listed = listed.thenCompose(earlier -> list(staging, request, lists));
    }
    return listed.thenApply(all -> lists);
  }

  /** Throws if a rule denies the root, or the name that would lead to it. */
  void checkNames(PinRequest request) {
    if (services.denylist().denies(request.root())) {
      throw Refusals.denied(request.root().toString());
    }
    if (isDeniedByName(nameOf(request), "")) {
      throw Refusals.denied("the name of the site " + request.site());
    }
  }

  private CompletableFuture<Void> list(
      Staging staging, PinRequest request, Map<Cid, Set<Multihash>> lists) {
    checkNames(request);
    String name = nameOf(request);
    Predicate<String> isDenied =
        path ->
            services.denylist().current().denies(request.root(), path)
                || services.denylist().current().denies(request.root().multihash(), path)
                || isDeniedByName(name, path);
    return checkDag(staging, request.root(), services.denylist().hasRules() ? isDenied : null)
        .thenAccept(
            dag -> {
              if (dag.missing() != null) {
                throw Refusals.incomplete(dag.missing());
              }
              lists.put(request.root(), dag.blocks());
              // Many roots over the same blocks must not fill the memory before the commit.
              if (lists.values().stream().mapToLong(Set::size).sum()
                  > services.room().mostListed()) {
                services.room().makeForLists(lists);
              }
            });
  }

  /** Null unless the pin is for a site that has a key already. */
  private @Nullable String nameOf(PinRequest request) {
    Publishing.OwnSite own = request.site() == null ? null : names.all().get(request.site());
    return own == null ? null : own.name().toString();
  }

  private boolean isDeniedByName(@Nullable String name, String path) {
    return name != null && services.denylist().current().deniesName(name, path);
  }

  /** One at a time, as each may keep very many links in memory. */
  private CompletableFuture<DagCheck.Result> checkDag(
      Staging staging, Cid root, @Nullable Predicate<String> isDenied) {
    DagCheck check =
        new DagCheck(services.loop(), staging, services.room().mostListed(), seed, isDenied);
    CompletableFuture<DagCheck.Result> result = lastCheck.thenCompose(ended -> check.run(root));
    lastCheck = result.handle((dag, failure) -> failure == null);
    return result;
  }

  private static Upload.Presence presenceOf(Cid cid, @Nullable Cid missing) {
    if (missing == null) {
      return Upload.Presence.WHOLE;
    }
    return missing.equals(cid) ? Upload.Presence.LACKING : Upload.Presence.BLOCK;
  }
}

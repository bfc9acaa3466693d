package io.startrail.cache.lookup;

import io.startrail.bitswap.Cid;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.report.LookupReport;
import io.startrail.cache.report.Trail;
import io.startrail.cache.resolve.Destination;
import io.startrail.cache.resolve.NameAnswer;
import io.startrail.cache.resolve.NameResolver;
import io.startrail.cache.run.Loop;
import io.startrail.cache.site.Sites;
import io.startrail.cache.store.Store;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Resolves a path's name, walks the path, and reports on the block where that ends. */
public final class Lookups {
  private static final int MOST_OPEN = 16;
  private static final Duration TIME_FOR_A_NAME = Duration.ofSeconds(30);

  private static final Duration TIME_IN_ALL = TIME_FOR_A_NAME.plusSeconds(10);

  private final Loop loop;
  private final LiveDenylist denylist;
  private final Store store;
  private final Sites sites;
  private final NameResolver names;
  private final BlockReports blocks;
  private int open;

  public Lookups(
      Loop loop,
      LiveDenylist denylist,
      Store store,
      Sites sites,
      NameResolver names,
      BlockReports blocks) {
    this.loop = loop;
    this.denylist = denylist;
    this.store = store;
    this.sites = sites;
    this.names = names;
    this.blocks = blocks;
  }

  /** On the loop's thread. The result fails if too many lookups are under way. */
  public void lookUp(ContentPath asked, CompletableFuture<LookupReport> result) {
    if (open >= MOST_OPEN) {
      result.completeExceptionally(
          new IllegalStateException("too many lookups are under way; try again"));
      return;
    }
    open++;
    loop.call(() -> result, TIME_IN_ALL.toNanos(), (report, failure) -> open--);
    ContentPath known =
        asked.name() instanceof Name.Fixed ? asked : sites.search().resolveInPartOfName(asked);
    if (known != null && known.name() instanceof Name.Fixed root) {
      walk(asked, List.of(asked), root.cid(), known.segments(), result);
    } else {
      loop.<NameAnswer<Destination>>call(
          () -> names.resolve(asked.name(), null),
          TIME_FOR_A_NAME.toNanos(),
          (answer, late) -> onResolved(asked, answer, result));
    }
  }

  private void onResolved(
      ContentPath asked,
      @Nullable NameAnswer<Destination> answer,
      CompletableFuture<LookupReport> result) {
    Destination found = answer == null ? null : answer.value();
    if (found != null) {
      List<String> below = asked.segments();
      walk(
          asked,
          found.via().stream().map(name -> name.resolve(below)).toList(),
          found.root(),
          ContentPath.of(found.root()).resolve(found.path()).resolve(below).segments(),
          result);
      return;
    }
    String fault =
        answer == null
            ? asked.name() + " did not resolve within " + TIME_FOR_A_NAME.toSeconds() + " s"
            : answer.reason();
    String rule = denylist.current().ruleFor(asked);
    if (rule == null && answer != null && answer.status() == NameAnswer.Status.DENIED) {
      rule = "a rule for a name that it leads through";
    }
    Trail trail = new Trail(Trail.End.UNRESOLVED, null, null, fault);
    result.complete(new LookupReport(asked, trail, rule, null, store.isLoaded()));
  }

  /** The aliases are the same path below each name that leads to the root. */
  private void walk(
      ContentPath asked,
      List<ContentPath> aliases,
      Cid root,
      List<String> segments,
      CompletableFuture<LookupReport> result) {
    boolean indexed = store.isLoaded();
    String rule =
        Stream.concat(aliases.stream(), Stream.of(ContentPath.of(root).resolve(segments)))
            .flatMap(path -> Stream.ofNullable(denylist.current().ruleFor(path)))
            .findFirst()
            .orElse(null);
    HeldPathWalk.Listener report =
        (trail, cid) -> {
          if (cid == null) {
            result.complete(new LookupReport(asked, trail, rule, null, indexed));
          } else {
            blocks.describe(
                cid,
                root,
                block -> result.complete(new LookupReport(asked, trail, rule, block, indexed)));
          }
        };
    new HeldPathWalk(loop, store, root, segments, report).proceed();
  }
}

package io.startrail.cache.download;

import static java.util.stream.Collectors.joining;

import io.startrail.cache.Content;
import io.startrail.cache.FakeWeb;
import io.startrail.cache.SwarmCase;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.settings.Options;
import io.startrail.retrieval.RoutedProvider;
import java.util.List;
import java.util.stream.Stream;

/** A cache, a gateway and a router, which nothing has told of one another yet. */
abstract class HttpCase extends SwarmCase {
  final FakeWeb.Server gateway = network.web.serve("https://gateway.example");
  final FakeWeb.Server router = network.web.serve("https://router.example");

  void followAt(Content root, Object... origins) {
    String list = Stream.of(origins).map(each -> "\"" + each + '"').collect(joining(","));
    cache.set(Options.SITES, "{\"Root\": \"%s\", \"Origins\": [%s]}".formatted(root.cid, list));
  }

  void routerNames(FakeWeb.Server... gateways) {
    cache.set(Options.DELEGATED_ROUTERS, router.url.toString());
    for (FakeWeb.Server each : gateways) {
      router.providers.add(new RoutedProvider(origin.id, List.of(), false, each.url));
    }
  }

  SiteReport site() {
    return cache.stats.sites().get(0);
  }
}

package io.startrail.cache.settings;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.startrail.retrieval.client.ScopedUrl;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes sites as {@link SiteList} reads them, each value in one spelling. */
public final class SiteListJson {
  private SiteListJson() {}

  /** A list with a line for each site. */
  public static String of(List<SiteEntry> sites) {
    return sites.stream().map(SiteListJson::of).collect(joining(",\n", "[\n", "\n]\n"));
  }

  static String of(SiteEntry site) {
    Stream<String> peers =
        site.origins().stream()
            .map(origin -> String.join("", origin.addresses()) + "/p2p/" + origin.peer());
    Stream<String> gateways = site.gateways().stream().map(ScopedUrl::toUrlOrMultiaddr);
    Duration refresh = site.refresh();
    return object(
        site.root().toString(),
        refresh == null
            ? null
            : refresh.toString().substring("PT".length()).toLowerCase(Locale.ROOT),
        site.storageMax(),
        Stream.concat(peers, gateways).toList());
  }

  /** The storage limit is a number of bytes, or a text such as 2GB. */
  static String object(
      String root, @Nullable String refresh, @Nullable Object storageMax, List<String> origins) {
    StringJoiner keys = new StringJoiner(", ", "{", "}").add("\"Root\": " + quoted(root));
    if (refresh != null) {
      keys.add("\"Refresh\": " + quoted(refresh));
    }
    if (storageMax != null) {
      keys.add(
          "\"StorageMax\": " + (storageMax instanceof String text ? quoted(text) : storageMax));
    }
    if (!origins.isEmpty()) {
      keys.add(
          origins.stream().map(SiteListJson::quoted).collect(joining(", ", "\"Origins\": [", "]")));
    }
    return keys.toString();
  }

  private static String quoted(String text) {
    return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
  }
}

package io.startrail.cache.settings;

import io.startrail.bitswap.MalformedException;
import io.startrail.retrieval.client.ScopedUrl;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads {@code DelegatedRouters}, as Kubo's {@code Routing.DelegatedRouters} is written. Kubo's
 * "auto" stands for a list that it downloads. Here it stands for none: {@code ipfs init} writes it,
 * so it shows nobody's wish to tell a third party what this node looks for.
 */
final class RouterList {
  private static final int MAX_ROUTERS = 8;

  /** As in Kubo, a path to one part of the API means that only this part is asked there. */
  private static final Pattern API_PATH =
      Pattern.compile("(.*?)(?:/routing/v1(?:/(providers|ipns|peers))?)?");

  static final Syntax<List<RouterEntry>> SYNTAX =
      new Syntax<>(
          "a list of up to " + MAX_ROUTERS + " http or https URLs, with no user's name or query",
          Syntax.Shape.LIST,
          RouterList::parse);

  private RouterList() {}

  private static @Nullable List<RouterEntry> parse(String text) {
    List<RouterEntry> routers = new ArrayList<>();
    for (String item : text.split(",", -1)) {
      if (!item.isBlank() && !item.strip().equalsIgnoreCase(Option.AUTO)) {
        try {
          routers.add(entry(ScopedUrl.parse(item.strip())));
        } catch (MalformedException e) {
          return null;
        }
      }
    }
    return routers.size() > MAX_ROUTERS ? null : routers.stream().distinct().toList();
  }

  private static RouterEntry entry(ScopedUrl url) {
    Matcher path = API_PATH.matcher(url.path());
    String part = path.matches() ? path.group(2) : null;
    return new RouterEntry(
        url.withPath(path.group(1)),
        part == null || part.equals("providers"),
        part == null || part.equals("ipns"));
  }
}

package io.startrail.cache.settings;

import io.startrail.bitswap.MalformedException;
import io.startrail.config.ConfigValue;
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
public final class RouterList {
  private static final int MAX_ROUTERS = 8;

  /** As in Kubo, a path to one part of the API means that only this part is asked there. */
  private static final Pattern API_PATH =
      Pattern.compile("(.*?)(?:/routing/v1(?:/(providers|ipns|peers))?)?");

  public static final String ALLOWED =
      "a list of up to " + MAX_ROUTERS + " http or https URLs, with no user's name or query";

  static final Syntax<List<RouterEntry>> SYNTAX =
      new Syntax<>(ALLOWED, Syntax.Shape.LIST, RouterList::parse);

  private RouterList() {}

  /**
   * The entries of Kubo's key that can be used, "auto" among them. Another is no problem of the
   * config: the key is not the cache's own, and a cache that ran with it must go on running.
   */
  public static List<String> usableIn(ConfigValue kubosKey) {
    return entriesOf(kubosKey).stream()
        .filter(item -> item.isString() && !item.text().contains(",") && parse(item.text()) != null)
        .map(ConfigValue::text)
        .limit(MAX_ROUTERS)
        .toList();
  }

  /** How many entries {@link #usableIn} leaves out. */
  public static int skippedIn(ConfigValue kubosKey) {
    return entriesOf(kubosKey).size() - usableIn(kubosKey).size();
  }

  private static List<ConfigValue> entriesOf(ConfigValue value) {
    List<ConfigValue> entries = value.isList() ? value.items() : List.of(value);
    return entries.stream().filter(item -> !item.isAbsent()).toList();
  }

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

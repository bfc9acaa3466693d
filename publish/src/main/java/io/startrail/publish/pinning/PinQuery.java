package io.startrail.publish.pinning;

import static io.startrail.publish.pinning.PinObject.invalid;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Cid;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.config.ConfigFile;
import io.startrail.config.InvalidConfigException;
import java.net.URLDecoder;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The parameters of {@code GET /pins}: a pin is listed if it passes every filter. */
record PinQuery(List<Predicate<Pin>> filters, int limit) {
  private static final int MOST_CIDS = 10;
  private static final int DEFAULT_LIMIT = 10;
  private static final int MOST_LIMIT = 1000;

  /**
   * A parameter that cannot be read is refused and never passed over, since clients delete what
   * they have listed.
   */
  static PinQuery parse(String rawQuery) {
    Map<String, String> query = parameters(rawQuery);
    List<Predicate<Pin>> filters = new ArrayList<>();
    Set<Pin.Status> statuses = statuses(query);
    filters.add(pin -> statuses.contains(pin.status()));
    String cids = query.get("cid");
    if (cids != null) {
      filters.add(withRootIn(cids));
    }
    Match match = Match.parse(query.getOrDefault("match", "exact"));
    String name = query.get("name");
    if (name != null) {
      filters.add(named(name, match));
    }
    String before = query.get("before");
    if (before != null) {
      Instant end = time("before", before);
      filters.add(pin -> pin.created().isBefore(end));
    }
    String after = query.get("after");
    if (after != null) {
      Instant start = time("after", after);
      filters.add(pin -> pin.created().isAfter(start));
    }
    Map<String, String> meta = meta(query);
    filters.add(pin -> pin.request().meta().entrySet().containsAll(meta.entrySet()));
    String limit = query.get("limit");
    return new PinQuery(filters, limit == null ? DEFAULT_LIMIT : limit(limit));
  }

  boolean matches(Pin pin) {
    return filters.stream().allMatch(filter -> filter.test(pin));
  }

  /** Some clients repeat a list's parameter where the spec has commas. */
  private static Map<String, String> parameters(String rawQuery) {
    Map<String, String> query = new HashMap<>();
    for (String parameter : rawQuery.split("&", -1)) {
      String[] parts = parameter.split("=", 2);
      String name = decode(parts[0]);
      if (!name.isEmpty() && !name.matches("cid|status") && query.containsKey(name)) {
        throw invalid("a parameter other than cid and status may be given only once");
      }
      query.merge(name, parts.length == 1 ? "" : decode(parts[1]), (a, b) -> a + "," + b);
    }
    return query;
  }

  private static String decode(String text) {
    try {
      return URLDecoder.decode(text, UTF_8);
    } catch (IllegalArgumentException e) {
      throw invalid("the query has a broken percent escape");
    }
  }

  private static Set<Pin.Status> statuses(Map<String, String> query) {
    String listed = query.get("status");
    if (listed == null) {
      // The spec's compliance suite expects to find a pin by its name while it is still fetched.
      return query.containsKey("name")
          ? EnumSet.of(Pin.Status.PINNED, Pin.Status.PINNING)
          : EnumSet.of(Pin.Status.PINNED);
    }
    Set<Pin.Status> statuses = EnumSet.noneOf(Pin.Status.class);
    for (String status : listed.split(",", -1)) {
      switch (status) {
        case "queued" -> {} // No pin is: the cache begins to fetch each one at once.
        case "pinning" -> statuses.add(Pin.Status.PINNING);
        case "pinned" -> statuses.add(Pin.Status.PINNED);
        case "failed" -> statuses.add(Pin.Status.FAILED);
        default -> throw invalid("status must list some of queued, pinning, pinned and failed");
      }
    }
    return statuses;
  }

  private static Predicate<Pin> withRootIn(String listed) {
    String[] texts = listed.split(",", -1);
    if (texts.length > MOST_CIDS) {
      throw invalid("cid may list at most " + MOST_CIDS + " CIDs");
    }
    List<Cid> roots = Stream.of(texts).map(PinObject::cid).map(PinQuery::asVersion1).toList();
    return pin -> roots.contains(asVersion1(pin.root()));
  }

  private static Cid asVersion1(Cid cid) {
    return Cid.v1(cid.codec(), cid.multihash());
  }

  private static Predicate<Pin> named(String wanted, Match match) {
    if (wanted.codePointCount(0, wanted.length()) > PinRequest.MOST_NAME_CHARS) {
      throw invalid("name may have at most " + PinRequest.MOST_NAME_CHARS + " characters");
    }
    return pin -> match.finds(wanted, pin.request().name());
  }

  private static Instant time(String parameter, String text) {
    try {
      // An offset's plus sign reads as a space unless the client has escaped it.
      return OffsetDateTime.parse(text.replace(' ', '+')).toInstant();
    } catch (DateTimeParseException e) {
      throw invalid(parameter + " must be a time such as 2030-01-31T17:32:28.276Z");
    }
  }

  private static Map<String, String> meta(Map<String, String> query) {
    Map<String, String> meta = new HashMap<>();
    try {
      meta.putAll(PinObject.meta(ConfigFile.parsePart(query.getOrDefault("meta", "{}"))));
    } catch (InvalidConfigException e) {
      throw invalid("meta must be a JSON object, such as {\"app\":\"blog\"}");
    }
    // The JavaScript client that was generated from the spec sends meta[KEY]=VALUE.
    query.forEach(
        (name, value) -> {
          if (name.startsWith("meta[") && name.endsWith("]")) {
            meta.put(name.substring("meta[".length(), name.length() - 1), value);
          }
        });
    return meta;
  }

  private static int limit(String text) {
    int limit = text.matches("[0-9]{1,9}") ? Integer.parseInt(text) : 0;
    if (limit < 1 || limit > MOST_LIMIT) {
      throw invalid("limit must be a number from 1 to " + MOST_LIMIT);
    }
    return limit;
  }

  private record Match(boolean partial, boolean inAnyCase) {
    static Match parse(String text) {
      return switch (text) {
        case "exact" -> new Match(false, false);
        case "iexact" -> new Match(false, true);
        case "partial" -> new Match(true, false);
        case "ipartial" -> new Match(true, true);
        default -> throw invalid("match must be exact, iexact, partial or ipartial");
      };
    }

    boolean finds(String wanted, String name) {
      return partial ? fold(name).contains(fold(wanted)) : fold(name).equals(fold(wanted));
    }

    /** Upper case, as a Greek sigma's lower case depends on its place in the word. */
    private String fold(String text) {
      return inAnyCase ? text.toUpperCase(Locale.ROOT) : text;
    }
  }
}

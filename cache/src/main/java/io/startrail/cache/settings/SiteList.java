package io.startrail.cache.settings;

import io.startrail.addresses.AddressKind;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.cache.text.Messages;
import io.startrail.config.ConfigFile;
import io.startrail.config.ConfigValue;
import io.startrail.config.InvalidConfigException;
import io.startrail.config.TextFiles;
import io.startrail.names.ContentPath;
import io.startrail.retrieval.client.ScopedUrl;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads {@code Sites}: a JSON list of roots and objects, or one of them alone. */
public final class SiteList {
  /** One of the two. */
  private record Origin(@Nullable Provider peer, @Nullable ScopedUrl gateway) {}

  public static final int MAX_SITES = 256;
  private static final int MAX_ORIGINS = 16;
  private static final List<String> KEYS = List.of("Root", "Refresh", "StorageMax", "Origins");
  private static final String ALLOWED =
      "a list of up to " + MAX_SITES + " roots, or of objects with a Root";
  private static final Syntax<String> ROOT = new Syntax<>("a root in quotes", text -> text);
  private static final Syntax<Duration> REFRESH = Syntaxes.duration("1s", "24h");
  private static final Syntax<Long> STORAGE_MAX = Syntaxes.size("1kB", "1PB");
  private static final Syntax<Origin> ORIGIN =
      new Syntax<>(
          "a gateway's http or https URL, or a TCP, QUIC, WebSocket, relayed or /dnsaddr/ multiaddr"
              + " that ends in /p2p/ and a peer ID",
          SiteList::origin);

  static final Syntax<List<SiteEntry>> SYNTAX =
      new Syntax<>(ALLOWED, Syntax.Shape.JSON, SiteList::parse, SiteList::advice);

  private final List<SiteEntry> sites = new ArrayList<>();

  private final boolean isList;

  private SiteList(boolean isList) {
    this.isList = isList;
  }

  /**
   * One site from its values as they were typed, with null for the default. Throws as {@link
   * #read}.
   */
  public static SiteEntry entryOf(
      String root, @Nullable String refresh, @Nullable String storageMax, List<String> origins) {
    SiteEntry site =
        new SiteList(false).readAll(SiteListJson.object(root, refresh, storageMax, origins)).get(0);
    // A link may encode an ending, such as a space, that is dropped when the path is read again.
    if (!List.of(site).equals(parse(SiteListJson.of(site)))) {
      throw new IllegalArgumentException(
          "the site cannot be saved as it is given; its path is too long, or ends in a space or a quote");
    }
    return site;
  }

  private static @Nullable List<SiteEntry> parse(String text) {
    try {
      return read(text);
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  private static String advice(String text) {
    try {
      read(text);
      return "allowed: " + ALLOWED;
    } catch (IllegalArgumentException e) {
      return String.valueOf(e.getMessage());
    }
  }

  /** Throws IllegalArgumentException, whose message is for the operator. */
  public static List<SiteEntry> read(String text) {
    SiteList list = new SiteList(true);
    if (!text.startsWith("[") && !text.startsWith("{")) {
      return text.isEmpty() ? List.of() : List.of(list.entry(text, null, null, List.of()));
    }
    return list.readAll(text);
  }

  private List<SiteEntry> readAll(String json) {
    try {
      return readAll(ConfigFile.parsePart(json));
    } catch (InvalidConfigException e) {
      throw new IllegalArgumentException("allowed: " + ALLOWED, e);
    }
  }

  private List<SiteEntry> readAll(ConfigValue entries) {
    for (ConfigValue entry : itemsOf(entries)) {
      if (sites.size() == MAX_SITES) {
        throw new IllegalArgumentException("there are more than " + MAX_SITES + " entries");
      }
      SiteEntry site =
          switch (entry.kind()) {
            case OBJECT -> readObject(entry);
            case STRING -> entry(entry.text().strip(), null, null, List.of());
            default -> throw bad("is neither a root in quotes nor an object");
          };
      if (sites.stream().anyMatch(earlier -> earlier.root().equals(site.root()))) {
        throw bad("has the Root of an earlier one; remove one");
      }
      sites.add(site);
    }
    return List.copyOf(sites);
  }

  private SiteEntry readObject(ConfigValue entry) {
    String root = "";
    Duration refresh = null;
    Long storageMax = null;
    List<Origin> origins = List.of();
    Set<String> seen = new HashSet<>();
    for (ConfigValue.Member member : entry.members()) {
      String key = known(member.key().strip());
      ConfigValue given = member.value();
      if (!seen.add(key)) {
        throw bad("has " + key + " twice");
      }
      if (!given.isAbsent()) {
        switch (key) {
          case "Root" -> root = value(key, given, ROOT);
          case "Refresh" -> refresh = value(key, given, REFRESH);
          case "StorageMax" -> storageMax = value(key, given, STORAGE_MAX);
          default -> origins = readOrigins(itemsOf(given));
        }
      }
    }
    return entry(root, refresh, storageMax, origins);
  }

  private List<Origin> readOrigins(List<ConfigValue> origins) {
    if (origins.size() > MAX_ORIGINS) {
      throw bad("has more than " + MAX_ORIGINS + " Origins");
    }
    return origins.stream().map(origin -> value("Origins", origin, ORIGIN)).toList();
  }

  /** A list of one may be written without its brackets. */
  private static List<ConfigValue> itemsOf(ConfigValue value) {
    return value.isList() ? value.items() : List.of(value);
  }

  private String known(String name) {
    for (String key : KEYS) {
      if (key.equalsIgnoreCase(name)) {
        return key;
      }
    }
    throw bad(
        "has no key "
            + Messages.quote(name)
            + "; "
            + KEYS.stream()
                .filter(key -> Keys.resembles(name, key))
                .findFirst()
                .map(key -> "did you mean " + key + "?")
                .orElse("allowed: " + String.join(", ", KEYS)));
  }

  private <T> T value(String key, ConfigValue given, Syntax<T> syntax) {
    T value = given.isScalar() ? syntax.parser().parse(given.text().strip()) : null;
    if (value == null) {
      String shown = given.isScalar() ? Messages.quote(given.text()) : "as a list or an object";
      throw bad("has " + key + " " + shown + "; allowed: " + syntax.allowed());
    }
    return value;
  }

  private SiteEntry entry(
      String root, @Nullable Duration refresh, @Nullable Long storageMax, List<Origin> origins) {
    if (root.isEmpty()) {
      throw bad("has no Root");
    }
    if (TextFiles.isMisread(root)) {
      throw bad("has a Root that is not in UTF-8");
    }
    try {
      return new SiteEntry(
          ContentPath.parsePasted(root),
          refresh,
          storageMax,
          origins.stream().flatMap(origin -> Stream.ofNullable(origin.peer())).toList(),
          origins.stream().flatMap(origin -> Stream.ofNullable(origin.gateway())).toList());
    } catch (MalformedException e) {
      throw new IllegalArgumentException(
          subject() + " has Root " + Messages.quote(root) + ", but " + e.getMessage(), e);
    }
  }

  private static @Nullable Origin origin(String text) {
    try {
      if (!text.startsWith("/")) {
        // A link to the site at that gateway may have been pasted.
        ScopedUrl url = ScopedUrl.parse(text);
        return new Origin(null, url.withPath(url.path().replaceFirst("/ip[fn]s(/.*)?$", "")));
      }
      Multiaddr address = Multiaddr.parse(text);
      if (address.kind().isHttp()) {
        ScopedUrl url = ScopedUrl.of(address, Scope.LOOPBACK);
        return url == null ? null : new Origin(null, url);
      }
      PeerId peer = address.peer();
      return peer != null && address.kind() != AddressKind.OTHER
          ? new Origin(new Provider(peer, List.of(address.withoutPeer().toString())), null)
          : null;
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  /** What a message calls the entry that is being read. */
  private String subject() {
    return isList ? "entry " + (sites.size() + 1) : "the site";
  }

  private IllegalArgumentException bad(String what) {
    return new IllegalArgumentException(subject() + " " + what);
  }
}

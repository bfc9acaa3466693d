package io.startrail.cache.settings;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.cache.text.Messages;
import io.startrail.cache.text.TextFiles;
import io.startrail.names.ContentPath;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads {@code Sites}: a JSON list of roots and objects, or one of them alone. */
final class SiteList {
  private static final int MAX_SITES = 256;
  private static final int MAX_ORIGINS = 16;
  private static final List<String> KEYS = List.of("Root", "Refresh", "StorageMax", "Origins");
  private static final String ALLOWED =
      "a list of up to " + MAX_SITES + " roots, or of objects with a Root";
  private static final Syntax<Duration> REFRESH = Syntaxes.duration("1s", "24h");
  private static final Syntax<Long> STORAGE_MAX = Syntaxes.size("1kB", "1PB");
  private static final Syntax<Provider> ORIGIN =
      new Syntax<>(
          "a TCP or /dnsaddr/ multiaddr that ends in /p2p/ and a peer ID", SiteList::origin);

  static final Syntax<List<SiteEntry>> SYNTAX =
      new Syntax<>(ALLOWED, Syntax.Shape.JSON, SiteList::parse, SiteList::advice);

  private final JsonParser json;
  private final List<SiteEntry> sites = new ArrayList<>();

  private SiteList(JsonParser json) {
    this.json = json;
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

  private static List<SiteEntry> read(String text) {
    if (!text.startsWith("[") && !text.startsWith("{")) {
      return text.isEmpty() ? List.of() : List.of(entry(1, text, null, null, List.of()));
    }
    try (JsonParser json = ConfigFile.JSON.createParser(text)) {
      return new SiteList(json).readAll();
    } catch (IOException e) {
      throw new IllegalArgumentException("allowed: " + ALLOWED, e);
    }
  }

  private List<SiteEntry> readAll() throws IOException {
    if (json.nextToken() == JsonToken.START_OBJECT) {
      return List.of(readObject());
    }
    while (json.nextToken() != JsonToken.END_ARRAY) {
      if (sites.size() == MAX_SITES) {
        throw new IllegalArgumentException("there are more than " + MAX_SITES + " entries");
      }
      SiteEntry site =
          switch (json.currentToken()) {
            case START_OBJECT -> readObject();
            case VALUE_STRING -> entry(number(), json.getText().strip(), null, null, List.of());
            default -> throw bad("is neither a root in quotes nor an object");
          };
      if (sites.stream().anyMatch(earlier -> earlier.root().equals(site.root()))) {
        throw bad("has the Root of an earlier one; remove one");
      }
      sites.add(site);
    }
    return List.copyOf(sites);
  }

  private SiteEntry readObject() throws IOException {
    String root = "";
    Duration refresh = null;
    Long storageMax = null;
    List<Provider> origins = List.of();
    Set<String> seen = new HashSet<>();
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      String key = known(json.currentName().strip());
      if (!seen.add(key)) {
        throw bad("has " + key + " twice");
      }
      if (json.nextToken() != JsonToken.VALUE_NULL) {
        switch (key) {
          case "Root" -> root = value(key, new Syntax<String>("a root in quotes", text -> text));
          case "Refresh" -> refresh = value(key, REFRESH);
          case "StorageMax" -> storageMax = value(key, STORAGE_MAX);
          default -> origins = readOrigins();
        }
      }
    }
    return entry(number(), root, refresh, storageMax, origins);
  }

  private List<Provider> readOrigins() throws IOException {
    if (json.currentToken() != JsonToken.START_ARRAY) {
      return List.of(value("Origins", ORIGIN));
    }
    List<Provider> origins = new ArrayList<>();
    while (json.nextToken() != JsonToken.END_ARRAY) {
      if (origins.size() == MAX_ORIGINS) {
        throw bad("has more than " + MAX_ORIGINS + " Origins");
      }
      origins.add(value("Origins", ORIGIN));
    }
    return List.copyOf(origins);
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

  private <T> T value(String key, Syntax<T> syntax) throws IOException {
    boolean isScalar = json.currentToken().isScalarValue();
    T value = isScalar ? syntax.parser().parse(json.getText().strip()) : null;
    if (value == null) {
      String shown = isScalar ? Messages.quote(json.getText()) : "as a list or an object";
      throw bad("has " + key + " " + shown + "; allowed: " + syntax.allowed());
    }
    return value;
  }

  private static SiteEntry entry(
      int number,
      String root,
      @Nullable Duration refresh,
      @Nullable Long storageMax,
      List<Provider> origins) {
    if (root.isEmpty()) {
      throw new IllegalArgumentException("entry " + number + " has no Root");
    }
    if (TextFiles.isMisread(root)) {
      throw new IllegalArgumentException("entry " + number + " has a Root that is not in UTF-8");
    }
    try {
      return new SiteEntry(ContentPath.parsePasted(root), refresh, storageMax, origins);
    } catch (MalformedException e) {
      throw new IllegalArgumentException(
          "entry " + number + " has Root " + Messages.quote(root) + ", but " + e.getMessage(), e);
    }
  }

  private static @Nullable Provider origin(String text) {
    try {
      Multiaddr address = Multiaddr.parse(text);
      PeerId peer = address.peer();
      return peer != null && address.leadsToTcp()
          ? new Provider(peer, List.of(address.withoutPeer().toString()))
          : null;
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  private int number() {
    return sites.size() + 1;
  }

  private IllegalArgumentException bad(String what) {
    return new IllegalArgumentException("entry " + number() + " " + what);
  }
}

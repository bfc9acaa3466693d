package io.startrail.hooks.nabu.identify;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.startrail.addresses.AnnounceRules;
import io.startrail.addresses.RoutingType;
import io.startrail.bitswap.MalformedException;
import io.startrail.cache.text.TextFiles;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Follows the keys that Nabu ignores: three of {@code Addresses}, and {@code Routing.Type}. A bad
 * edit keeps the last good value.
 */
public final class AnnounceConfig {
  private static final int MAX_MEBIBYTES = 4;
  private static final List<String> KEYS = List.of("Announce", "AppendAnnounce", "NoAnnounce");
  private static final String ROUTING_TYPE = "Routing.Type";
  private static final JsonFactory JSON =
      JsonFactory.builder().disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES).build();

  private final Path file;
  private String version = "";
  private volatile AnnounceRules rules = AnnounceRules.NONE;
  private volatile RoutingType routing = RoutingType.AUTO;
  private List<String> problems = List.of();

  public AnnounceConfig(Path repo) {
    file = repo.resolve("config");
  }

  AnnounceRules rules() {
    return rules;
  }

  RoutingType routing() {
    return routing;
  }

  public List<String> problems() {
    return problems;
  }

  public void reloadIfChanged() {
    try {
      BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
      String seen = now.fileKey() + " " + now.size() + " " + now.lastModifiedTime();
      if (!seen.equals(version)) {
        load();
        version = seen;
      }
    } catch (IOException e) {
      // The agent reports a config that cannot be read. This tries again.
    }
  }

  private void load() throws IOException {
    try (Reader text = TextFiles.open(file, MAX_MEBIBYTES);
        JsonParser json = JSON.createParser(text)) {
      Map<String, List<String>> lists = read(json);
      rules =
          AnnounceRules.parse(
              lists.getOrDefault("Announce", List.of()),
              lists.getOrDefault("AppendAnnounce", List.of()),
              lists.getOrDefault("NoAnnounce", List.of()));
      problems = followRouting(lists.getOrDefault(ROUTING_TYPE, List.of("")).get(0));
    } catch (MalformedException e) {
      problems = List.of(e.getMessage() + "; the node announces what it did before");
    } catch (JsonProcessingException e) {
      // The agent reports this too, without the parser's message, which could quote the key.
    }
  }

  /** Returns the problems. */
  private List<String> followRouting(String type) {
    try {
      routing = RoutingType.parse(type);
      return List.of();
    } catch (MalformedException e) {
      return List.of(e.getMessage() + "; the node offers the DHT as it did before");
    }
  }

  private static Map<String, List<String>> read(JsonParser json) throws IOException {
    Map<String, List<String>> lists = new HashMap<>();
    if (json.nextToken() != JsonToken.START_OBJECT) {
      throw new IOException("the config is not an object");
    }
    for (String section = json.nextFieldName(); section != null; section = json.nextFieldName()) {
      if (json.nextToken() != JsonToken.START_OBJECT
          || !List.of("Addresses", "Routing").contains(section)) {
        json.skipChildren();
        continue;
      }
      for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
        json.nextToken();
        if (section.equals("Routing")) {
          if (key.equals("Type") && json.currentToken() != JsonToken.VALUE_NULL) {
            lists.put(ROUTING_TYPE, List.of(json.getText()));
          }
          json.skipChildren();
        } else if (KEYS.contains(key)) {
          lists.put(key, strings(json, key));
        } else {
          refuseMisspelling(key);
          json.skipChildren();
        }
      }
    }
    return lists;
  }

  private static void refuseMisspelling(String key) {
    for (String known : KEYS) {
      if (known.equalsIgnoreCase(key)) {
        throw new MalformedException("Addresses." + key + " must be spelt Addresses." + known);
      }
    }
  }

  private static List<String> strings(JsonParser json, String key) throws IOException {
    List<String> entries = new ArrayList<>();
    if (json.currentToken() == JsonToken.START_ARRAY) {
      while (json.nextToken() == JsonToken.VALUE_STRING) {
        entries.add(json.getText());
      }
      if (json.currentToken() == JsonToken.END_ARRAY) {
        return entries;
      }
    } else if (json.currentToken() == JsonToken.VALUE_NULL) {
      return entries;
    } else if (json.currentToken() == JsonToken.VALUE_STRING) {
      return List.of(json.getText());
    }
    throw new MalformedException(
        "Addresses." + key + " must be a list such as [\"/ip4/IP/tcp/4001\"]");
  }
}

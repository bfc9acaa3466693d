package io.startrail.testbed.swarm;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.cache.settings.Option;
import io.startrail.cache.settings.Options;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Configures one node's agent and reads its figures, both as an operator would. */
final class AgentProbe {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final int POLL_MILLIS = 10;

  private final Path repo;
  private final Map<String, Long> counters = new TreeMap<>();
  private final Set<String> everServed = new HashSet<>();
  private long cachedBytes;
  private long heldUnservedBytes;

  AgentProbe(Path repo) {
    this.repo = repo;
  }

  static void configure(Path repo, boolean agent, Map<String, String> settings) throws IOException {
    ObjectNode config = JSON.createObjectNode();
    ObjectNode section = config.putObject("Startrail");
    set(section, Options.LISTEN, agent ? "127.0.0.1:0" : "off");
    set(section, Options.MIN_FREE_DISK, "0");
    if (agent) {
      settings.forEach((key, value) -> set(section, key, value));
    } else {
      set(section, Options.MODE, "off");
    }
    Files.writeString(Files.createDirectories(repo).resolve("config"), config.toPrettyString());
  }

  /**
   * Fails unless the agent is caching, since a run with idle agents would look like a valid result.
   */
  void awaitCaching() throws IOException, InterruptedException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    String found = "it opened no port";
    while (System.nanoTime() - deadline < 0) {
      if (Files.exists(apiFile())) {
        JsonNode status = get("/api/status");
        if (status.path("state").asText().equals("caching")) {
          return;
        }
        found = "it is " + status.path("state").asText() + ", " + status.path("problems");
      }
      Thread.sleep(POLL_MILLIS);
    }
    throw new IOException("the agent did not start caching: " + found);
  }

  /** Called once before each stop or crash, since a restart zeroes the counters. */
  void read() throws IOException {
    JsonNode status = get("/api/status");
    add("", status.path("counters"));
    cachedBytes = status.path("gauges").path("cache_bytes").asLong();
    heldUnservedBytes = cachedBytes;
    for (JsonNode block : get("/api/top?limit=1000").path("blocks")) {
      String cid = block.path("cid").asText();
      if (block.path("timesServed").asLong() > 0) {
        everServed.add(cid);
      }
      if (everServed.contains(cid)) {
        heldUnservedBytes -= block.path("size").asLong();
      }
    }
  }

  Map<String, Long> counters() {
    return counters;
  }

  long counter(String name) {
    return counters.getOrDefault(name, 0L);
  }

  long cachedBytes() {
    return cachedBytes;
  }

  /** Blocks beyond the thousand that the agent lists count as never served. */
  long unservedBytes() {
    return counter("unserved_bytes") + Math.max(0, heldUnservedBytes);
  }

  private void add(String name, JsonNode value) {
    if (value.isNumber()) {
      counters.merge(name, value.asLong(), Long::sum);
    }
    String prefix = name.isEmpty() ? "" : name + ".";
    value.properties().forEach(field -> add(prefix + field.getKey(), field.getValue()));
  }

  private Path apiFile() {
    return repo.resolve("startrail/api");
  }

  private JsonNode get(String route) throws IOException {
    URI uri = URI.create(Files.readString(apiFile()).strip() + route);
    URLConnection connection = uri.toURL().openConnection(Proxy.NO_PROXY);
    connection.setConnectTimeout((int) PATIENCE.toMillis());
    connection.setReadTimeout((int) PATIENCE.toMillis());
    try (InputStream body = connection.getInputStream()) {
      return JSON.readTree(body);
    }
  }

  private static void set(ObjectNode section, Option<?> option, String value) {
    set(section, option.key(), value);
  }

  private static void set(ObjectNode section, String key, String value) {
    int dot = key.indexOf('.');
    if (dot < 0) {
      section.put(key, value);
    } else {
      set(section.withObjectProperty(key.substring(0, dot)), key.substring(dot + 1), value);
    }
  }
}

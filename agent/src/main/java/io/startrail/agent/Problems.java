package io.startrail.agent;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What is wrong with a node now. A line is logged when it appears, and not again while it lasts.
 */
final class Problems {
  private static final int MAX_LINES_PER_TOPIC = 20;

  enum Topic {
    HOST,
    CONFIG,
    DIRECTORY,
    ENDPOINT,
    API_FILES,
    DENYLIST,
    MEMORY,
    REACH,
    MDNS,
    SITE_LISTS,
    SITES,
    GATEWAY,
    ACCESS_LOG,
    PUBLISH,
    BINDING,
    INTERNAL
  }

  private final Map<Topic, List<String>> current = new EnumMap<>(Topic.class);
  private final Log log;

  Problems(Log log) {
    this.log = log;
  }

  void set(Topic topic, String line) {
    set(topic, List.of(line));
  }

  void set(Topic topic, List<String> lines) {
    List<String> shown = new ArrayList<>();
    lines.stream().limit(MAX_LINES_PER_TOPIC).map(Log::clean).forEach(shown::add);
    if (lines.size() > shown.size()) {
      shown.add("and " + (lines.size() - shown.size()) + " more like the above");
    }
    List<String> before = current.getOrDefault(topic, List.of());
    current.put(topic, shown);
    shown.stream().filter(line -> !before.contains(line)).forEach(log::line);
  }

  void clear(Topic topic) {
    current.remove(topic);
  }

  Stream<String> about(Topic... topics) {
    return Stream.of(topics).flatMap(topic -> current.getOrDefault(topic, List.of()).stream());
  }

  List<String> all() {
    return current.values().stream().flatMap(List::stream).toList();
  }
}

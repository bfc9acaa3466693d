package io.startrail.testbed.plan;

import io.startrail.cache.settings.Syntaxes;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A number that shapes a scenario. Each is a command-line option and a key of the JSON. */
public enum Parameter {
  NODES(Kind.COUNT, "8", "1000", "Nodes in the swarm, origins and bootstrap nodes included."),
  BYSTANDERS(Kind.COUNT, "1", "500", "Idle nodes that may run the agent in a flash crowd."),
  CROWD(Kind.COUNT, "1", "1000", "Clients in the flash crowd."),
  ARRIVAL(Kind.TIME, "1ms", "1h", "The time within which the crowd arrives."),
  DATA_SET(Kind.SIZE, "1KiB", "2GB", "What the origins hold."),
  BLOCK_SIZE(Kind.SIZE, "1KiB", "2MiB", "The size of a block, and of a file's leaves."),
  FILE_SIZE(Kind.SIZE, "1KiB", "1GB", "The size of a file."),
  DURATION(Kind.TIME, "1s", "24h", "For how long requests are made."),
  INTERVAL(Kind.TIME, "100ms", "1h", "The time between one node's requests."),
  TIMEOUT(Kind.TIME, "1s", "1h", "After this a request has failed."),
  UPTIME(Kind.TIME, "1s", "24h", "Mean time until a node crashes."),
  DOWNTIME(Kind.TIME, "1s", "24h", "Mean time until a crashed node is back."),
  LATENCY(Kind.TIME, "1ms", "10s", "One-way delay of a link within a region."),
  FAR_LATENCY(Kind.TIME, "1ms", "10s", "One-way delay between regions."),
  JITTER(Kind.COUNT, "0", "100", "The largest deviation of a delay, in percent."),
  UPLINK(Kind.RATE, "1kB", "10GB", "Bytes a second that an ordinary node can send."),
  ORIGIN_UPLINK(Kind.RATE, "1kB", "10GB", "Bytes a second that an origin can send."),
  BYSTANDER_UPLINK(Kind.RATE, "1kB", "10GB", "Bytes a second that a bystander can send."),
  NEIGHBOURS(Kind.COUNT, "2", "1000", "Connections that a node keeps; it trims at twice as many."),
  BUCKET_SIZE(Kind.COUNT, "2", "20", "The DHT's k: peers in a bucket, and copies of a record.");

  /** Values are counts, bytes, bytes a second or milliseconds. */
  public enum Kind {
    COUNT(""),
    SIZE("Bytes"),
    RATE("BytesPerSecond"),
    TIME("Millis");

    private final String keySuffix;

    Kind(String keySuffix) {
      this.keySuffix = keySuffix;
    }
  }

  private final Kind kind;
  private final String min;
  private final String max;
  private final String description;

  Parameter(Kind kind, String min, String max, String description) {
    this.kind = kind;
    this.min = min;
    this.max = max;
    this.description = description;
  }

  public Kind kind() {
    return kind;
  }

  public String description() {
    return description;
  }

  public String flag() {
    return "--" + EnumNames.dashed(this);
  }

  public String key() {
    return EnumNames.camel(this) + kind.keySuffix;
  }

  long parse(String text) {
    Long value = valueOrNull(text.strip());
    if (value == null) {
      String example =
          switch (kind) {
            case COUNT -> "a whole number";
            case SIZE, RATE -> "a size such as 256KiB or 3MB";
            case TIME -> "a duration such as 100ms or 10m";
          };
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "%s takes %s, from %s to %s, not '%s'",
              flag(),
              example,
              min,
              max,
              text));
    }
    return value;
  }

  private @Nullable Long valueOrNull(String text) {
    return switch (kind) {
      case COUNT -> text.matches("\\d{1,9}") ? withinBounds(Long.parseLong(text)) : null;
      case SIZE, RATE -> Syntaxes.size(min, max).parser().parse(text);
      case TIME -> {
        Duration duration = Syntaxes.duration(min, max).parser().parse(text);
        yield duration == null ? null : duration.toMillis();
      }
    };
  }

  private @Nullable Long withinBounds(long count) {
    return count >= Long.parseLong(min) && count <= Long.parseLong(max) ? count : null;
  }
}

package io.startrail.testbed.report;

import io.startrail.testbed.plan.EnumNames;

/** What is reported of a run. docs/testbed.md defines each. */
public enum Measure {
  FIRST_BYTE_P50_MILLIS("p50 first byte", Unit.MILLIS, true),
  FIRST_BYTE_P95_MILLIS("p95 first byte", Unit.MILLIS, true),
  HELD_MILLIS("site held", Unit.MILLIS, true),
  FOUND_P50_MILLIS("half of sample found", Unit.MILLIS, true),
  FOUND_P90_MILLIS("90% of sample found", Unit.MILLIS, true),
  LAST_FOUND_MILLIS("last file found", Unit.MILLIS, true),
  LAST_RECORD_MILLIS("last record sent", Unit.MILLIS, true),
  PLACED_SHARE("files well placed", Unit.SHARE, false),
  RECORDS_PER_FILE("records for a file", Unit.COUNT, false),
  P50_MILLIS("p50 latency", Unit.MILLIS, true),
  P95_MILLIS("p95 latency", Unit.MILLIS, true),
  P99_MILLIS("p99 latency", Unit.MILLIS, true),
  MEAN_MILLIS("mean latency", Unit.MILLIS, true),
  REQUESTS("requests", Unit.COUNT, false),
  LOCAL_HITS("already held", Unit.COUNT, false),
  FAILURES("failures", Unit.COUNT, false),
  ORIGIN_BYTES("origin bytes", Unit.BYTES, true),
  ORIGIN_COPIES("origin bytes / content", Unit.TIMES, false),
  TOTAL_BYTES("total traffic", Unit.BYTES, true),
  READERS_OVER_QUIC("holders' readers, QUIC", Unit.COUNT, false),
  READERS_OVER_TCP("holders' readers, TCP", Unit.COUNT, false),
  DHT_REQUESTS("DHT requests", Unit.COUNT, true),
  DHT_CONNECTIONS("DHT connections", Unit.COUNT, true),
  HOLDER_DHT_REQUESTS("holders' DHT requests", Unit.COUNT, true),
  HOLDER_DHT_CONNECTIONS("holders' DHT connections", Unit.COUNT, true),
  HOLDER_CPU_MILLIS("holders' CPU time", Unit.MILLIS, true),
  BUSIEST_SHARE("busiest node's share", Unit.SHARE, false),
  STORED_BYTES("bytes stored", Unit.BYTES, true),
  CACHED_BYTES("of them in caches", Unit.BYTES, false),
  FETCHED_BYTES("fetched by caches", Unit.BYTES, false),
  SERVED_BYTES("served by caches", Unit.BYTES, false),
  UNSERVED_BYTES("fetched, never served", Unit.BYTES, false),
  REGIONAL_SHARE("served within region", Unit.SHARE, false),
  REGIONAL_TRAFFIC_SHARE("traffic within region", Unit.SHARE, false),
  AGENTS("agents", Unit.COUNT, false),
  NEIGHBOURS("mean neighbours", Unit.COUNT, false),
  CPU_SHARE("CPU used", Unit.SHARE, false),
  ADDED_DELAY("delay added by CPU", Unit.SHARE, false);

  private final String label;
  private final Unit unit;
  private final boolean compared;

  Measure(String label, Unit unit, boolean compared) {
    this.label = label;
    this.unit = unit;
    this.compared = compared;
  }

  String key() {
    return EnumNames.camel(this);
  }

  String label() {
    return label;
  }

  Unit unit() {
    return unit;
  }

  boolean compared() {
    return compared;
  }
}

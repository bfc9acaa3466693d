package io.startrail.cache.report;

import java.util.Locale;

/** The counter metrics. Each has one label or none; {@link Event} lists the values. */
public enum Family {
  REQUESTS("probe", "Requests overheard and counted as demand."),
  IGNORED_REQUESTS("reason", "Requests overheard that are not demand."),
  LOOKUPS("result", "Bitswap wants, by whether the cache held the block."),
  PROJECTED_REQUESTS("result", "Requests while observing, by whether a cache would have hit."),
  FETCHES("outcome", "Fetches that ended."),
  SKIPPED_FETCHES("reason", "Wanted blocks for which no fetch was started."),
  FETCHED_BYTES("", "Bytes of verified blocks received."),
  HTTP_FETCHED_BYTES("", "The part of the fetched bytes that came from gateways."),
  HTTP_FETCHES("outcome", "Requests to trustless gateways that ended."),
  ROUTER_LOOKUPS("outcome", "Requests to delegated routers that ended."),
  PREFETCHED_BYTES("", "Bytes stored before anybody asked for them."),
  SERVED_BLOCKS("", "Blocks sent from the cache."),
  SERVED_BYTES("", "Bytes sent from the cache, as blocks or by the gateway."),
  REDIALS("outcome", "Always 0. It is exported so that older queries still work."),
  PROVIDES(
      "outcome", "Announcements to the public DHT, by whether most closest servers took them."),
  LAN_PROVIDES("outcome", "Announcements to the LAN's DHT, counted in the same way."),
  ANNOUNCE_WALKS("", "DHT walks made to announce blocks."),
  READ_ERRORS("", "Reads of cached blocks that failed and left the file in place."),
  EVICTIONS("reason", "Blocks removed from the cache."),
  UNSERVED_BYTES("", "Bytes removed from the cache that it never served."),
  DROPS("reason", "Work or input that the cache gave up on."),
  ERRORS("", "Unexpected exceptions that the cache survived.");

  private final String label;
  private final String help;

  Family(String label, String help) {
    this.label = label;
    this.help = help;
  }

  public String metricName() {
    return "startrail_" + name().toLowerCase(Locale.ROOT) + "_total";
  }

  /** Empty where the metric has no label. */
  public String label() {
    return label;
  }

  public String help() {
    return help;
  }
}

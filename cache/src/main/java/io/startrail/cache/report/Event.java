package io.startrail.cache.report;

/** One counted series: a metric and its label's value. */
public enum Event {
  DHT_REQUEST(Family.REQUESTS, "dht"),
  BITSWAP_REQUEST(Family.REQUESTS, "bitswap"),
  IGNORED_MALFORMED(Family.IGNORED_REQUESTS, "malformed"),
  IGNORED_IDENTITY(Family.IGNORED_REQUESTS, "identity"),
  IGNORED_CACHE(Family.IGNORED_REQUESTS, "other_cache"),
  HIT(Family.LOOKUPS, "hit"),
  MISS(Family.LOOKUPS, "miss"),
  PROJECTED_HIT(Family.PROJECTED_REQUESTS, "hit"),
  PROJECTED_MISS(Family.PROJECTED_REQUESTS, "miss"),
  FETCH_STORED(Family.FETCHES, "stored"),
  FETCH_NOT_FOUND(Family.FETCHES, "not_found"),
  FETCH_TIMEOUT(Family.FETCHES, "timeout"),
  FETCH_ENOUGH_COPIES(Family.FETCHES, "enough_copies"),
  FETCH_NO_ROOM(Family.FETCHES, "no_room"),
  FETCH_WRITE_FAILED(Family.FETCHES, "write_failed"),
  FETCH_CANCELLED(Family.FETCHES, "cancelled"),
  SKIPPED_OBSERVING(Family.SKIPPED_FETCHES, "observing"),
  SKIPPED_HOST_HAS(Family.SKIPPED_FETCHES, "host_has"),
  SKIPPED_HOST_ERROR(Family.SKIPPED_FETCHES, "host_error"),
  SKIPPED_HOST_REFUSES(Family.SKIPPED_FETCHES, "host_refuses"),
  SKIPPED_UNSUPPORTED_HASH(Family.SKIPPED_FETCHES, "unsupported_hash"),
  SKIPPED_DENIED(Family.SKIPPED_FETCHES, "denied"),
  SKIPPED_BACKOFF(Family.SKIPPED_FETCHES, "backoff"),
  SKIPPED_PEER_LIMIT(Family.SKIPPED_FETCHES, "peer_limit"),
  SKIPPED_DISK(Family.SKIPPED_FETCHES, "disk"),
  FETCHED_BYTES(Family.FETCHED_BYTES, ""),
  HTTP_FETCHED_BYTES(Family.HTTP_FETCHED_BYTES, ""),
  GATEWAY_SENT_BLOCK(Family.HTTP_FETCHES, "block"),
  GATEWAY_SENT_CAR(Family.HTTP_FETCHES, "car"),
  GATEWAY_LACKED(Family.HTTP_FETCHES, "not_found"),
  GATEWAY_FAILED(Family.HTTP_FETCHES, "failed"),
  ROUTER_ANSWERED(Family.ROUTER_LOOKUPS, "ok"),
  ROUTER_FAILED(Family.ROUTER_LOOKUPS, "failed"),
  PREFETCHED_BYTES(Family.PREFETCHED_BYTES, ""),
  SERVED_BLOCKS(Family.SERVED_BLOCKS, ""),
  SERVED_BYTES(Family.SERVED_BYTES, ""),
  // Nothing counts these two. They keep a released metric and its labels exported.
  REDIALLED(Family.REDIALS, "ok"),
  REDIAL_FAILED(Family.REDIALS, "failed"),
  PROVIDED(Family.PROVIDES, "ok"),
  PROVIDE_FAILED(Family.PROVIDES, "failed"),
  LAN_PROVIDED(Family.LAN_PROVIDES, "ok"),
  LAN_PROVIDE_FAILED(Family.LAN_PROVIDES, "failed"),
  ANNOUNCE_WALKS(Family.ANNOUNCE_WALKS, ""),
  READ_FAILED(Family.READ_ERRORS, ""),
  EVICTED_FOR_ROOM(Family.EVICTIONS, "room"),
  EVICTED_PURGED(Family.EVICTIONS, "purged"),
  EVICTED_DENIED(Family.EVICTIONS, "denied"),
  EVICTED_CORRUPT(Family.EVICTIONS, "corrupt"),
  UNSERVED_BYTES(Family.UNSERVED_BYTES, ""),
  DROPPED_EVENT(Family.DROPS, "inbox_full"),
  DROPPED_UNREADABLE(Family.DROPS, "unreadable_message"),
  DROPPED_WRONG_BLOCK(Family.DROPS, "wrong_block"),
  DROPPED_FETCH(Family.DROPS, "fetch_queue_full"),
  DROPPED_REPLY(Family.DROPS, "reply_queue_full"),
  DROPPED_SLOW_READER(Family.DROPS, "slow_reader"),
  DROPPED_AUDIT(Family.DROPS, "audit_entry"),
  DROPPED_ACCESS_LINE(Family.DROPS, "access_log_line"),
  ERROR(Family.ERRORS, "");

  private final Family family;
  private final String labelValue;

  Event(Family family, String labelValue) {
    this.family = family;
    this.labelValue = labelValue;
  }

  public Family family() {
    return family;
  }

  public String labelValue() {
    return labelValue;
  }
}

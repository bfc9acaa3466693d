package io.startrail.cache.resolve;

import io.startrail.cache.run.Ticker;
import io.startrail.cache.run.TokenBucket;
import io.startrail.common.Lru;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Limits the lookups that clients cause: at once and in a minute, for each and for all. */
final class LookupQuotas {
  static final int AT_ONCE = 32;
  static final int AT_ONCE_PER_CLIENT = 8;
  static final int PER_MINUTE = 600;
  static final int PER_MINUTE_PER_CLIENT = 60;

  private static final String OPERATOR = "operator";
  private static final long MINUTE = TimeUnit.MINUTES.toNanos(1);

  /** One IPv6 subscriber has a whole /64 to choose addresses from. */
  private static final int IPV6_CLIENT_BYTES = 8;

  private final Ticker ticker;
  private final TokenBucket rateOfAll = new TokenBucket(MINUTE);

  /** Has room for every client that has caused a lookup in the last minute. */
  private final Map<String, TokenBucket> rates = new Lru<>(2 * PER_MINUTE);

  private final Map<String, Integer> open = new HashMap<>();

  LookupQuotas(Ticker ticker) {
    this.ticker = ticker;
  }

  /** Whether a lookup may begin. The operator, who is null, has room that no client can take. */
  synchronized boolean tryBegin(@Nullable InetAddress client) {
    String asker = keyOf(client);
    if (open.getOrDefault(asker, 0) >= AT_ONCE_PER_CLIENT || (client != null && !charge(asker))) {
      return false;
    }
    open.merge(asker, 1, Integer::sum);
    return true;
  }

  synchronized void end(@Nullable InetAddress client) {
    open.computeIfPresent(keyOf(client), (asker, count) -> count == 1 ? null : count - 1);
  }

  private boolean charge(String client) {
    long now = ticker.nanos();
    int openInAll = open.values().stream().mapToInt(Integer::intValue).sum();
    if (openInAll >= AT_ONCE || !rateOfAll.allows(PER_MINUTE, now)) {
      return false;
    }
    TokenBucket rate = rates.computeIfAbsent(client, unused -> new TokenBucket(MINUTE));
    if (!rate.allows(PER_MINUTE_PER_CLIENT, now)) {
      return false;
    }
    rate.spend(1);
    rateOfAll.spend(1);
    return true;
  }

  private static String keyOf(@Nullable InetAddress client) {
    if (client == null) {
      return OPERATOR;
    }
    byte[] address = client.getAddress();
    return HexFormat.of().formatHex(address, 0, Math.min(address.length, IPV6_CLIENT_BYTES));
  }
}

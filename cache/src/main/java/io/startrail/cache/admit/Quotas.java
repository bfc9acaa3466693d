package io.startrail.cache.admit;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.run.Budget;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Lru;
import io.startrail.cache.settings.Options;
import java.net.InetAddress;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Bounds the fetches that one peer can cause, and one public subnet, since peer IDs are free. */
public final class Quotas {
  private static final int REMEMBERED = 8192;
  private static final long PERIOD = TimeUnit.MINUTES.toNanos(1);
  private static final int IPV4_SUBNET_BYTES = 3;
  private static final int IPV6_SUBNET_BYTES = 6;

  private final Context context;
  private final Map<PeerId, Budget> peers;
  private final Map<String, Budget> subnets;

  /** A DHT asker may have hung up before a prefetch is charged to it. */
  private final Map<PeerId, String> lastSubnets;

  public Quotas(Context context) {
    this.context = context;
    int size = context.tableSize(REMEMBERED);
    peers = new Lru<>(size);
    subnets = new Lru<>(size);
    lastSubnets = new Lru<>(size);
  }

  /** Gives the address of an asker that is not one of the host's peers. */
  public void locate(PeerId asker, InetAddress address) {
    lastSubnets.compute(asker, (unused, earlier) -> publicSubnet(address));
  }

  boolean charge(PeerId peer) {
    Budget own = peers.computeIfAbsent(peer, unused -> new Budget(PERIOD));
    if (!own.allows(context.get(Options.FETCHES_PER_PEER), context.now())) {
      return false;
    }
    InetAddress address = context.host.addressOf(peer);
    String subnet =
        address == null
            ? lastSubnets.get(peer)
            : lastSubnets.compute(peer, (unused, earlier) -> publicSubnet(address));
    if (subnet != null) {
      Budget shared = subnets.computeIfAbsent(subnet, unused -> new Budget(PERIOD));
      if (!shared.allows(context.get(Options.FETCHES_PER_SUBNET), context.now())) {
        return false;
      }
      shared.spend(1);
    }
    own.spend(1);
    return true;
  }

  /** The /24 or /48. Null for a private network, where a whole honest swarm may share one. */
  private static @Nullable String publicSubnet(InetAddress address) {
    byte[] bytes = address.getAddress();
    boolean uniqueLocal = bytes.length == 16 && (bytes[0] & 0xfe) == 0xfc;
    if (uniqueLocal
        || address.isLoopbackAddress()
        || address.isSiteLocalAddress()
        || address.isLinkLocalAddress()) {
      return null;
    }
    return HexFormat.of()
        .formatHex(bytes, 0, bytes.length == 4 ? IPV4_SUBNET_BYTES : IPV6_SUBNET_BYTES);
  }
}

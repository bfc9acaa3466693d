package io.startrail.cache.admit;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.TokenBucket;
import io.startrail.cache.settings.Options;
import io.startrail.common.Lru;
import java.net.InetAddress;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Limits the fetches a minute that one peer can cause. Peer IDs cost nothing to make, so each
 * public subnet has a limit too.
 */
public final class Quotas {
  private static final int REMEMBERED = 8192;
  private static final long PERIOD = TimeUnit.MINUTES.toNanos(1);
  private static final int IPV4_SUBNET_BYTES = 3;
  private static final int IPV6_SUBNET_BYTES = 6;

  private final Loop loop;
  private final Host host;
  private final LiveSettings settings;
  private final Map<PeerId, TokenBucket> peers;
  private final Map<String, TokenBucket> subnets;

  /**
   * Remembered because a DHT asker may disconnect before the prefetch that it caused is charged.
   */
  private final Map<PeerId, String> lastSubnets;

  public Quotas(Loop loop, Host host, LiveSettings settings) {
    this.loop = loop;
    this.host = host;
    this.settings = settings;
    int size = settings.tableSize(REMEMBERED);
    peers = new Lru<>(size);
    subnets = new Lru<>(size);
    lastSubnets = new Lru<>(size);
  }

  /** Notes the address of an asker that is not one of the host's peers, such as an HTTP client. */
  public void locate(PeerId asker, InetAddress address) {
    lastSubnets.compute(asker, (unused, earlier) -> publicSubnet(address));
  }

  boolean charge(PeerId peer) {
    TokenBucket own = peers.computeIfAbsent(peer, unused -> new TokenBucket(PERIOD));
    if (!own.allows(settings.get(Options.FETCHES_PER_PEER), loop.now())) {
      return false;
    }
    InetAddress address = host.addressOf(peer);
    String subnet =
        address == null
            ? lastSubnets.get(peer)
            : lastSubnets.compute(peer, (unused, earlier) -> publicSubnet(address));
    if (subnet != null) {
      TokenBucket shared = subnets.computeIfAbsent(subnet, unused -> new TokenBucket(PERIOD));
      if (!shared.allows(settings.get(Options.FETCHES_PER_SUBNET), loop.now())) {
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

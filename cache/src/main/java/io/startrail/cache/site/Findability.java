package io.startrail.cache.site;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.announce.Addresses;
import io.startrail.cache.port.Dht;
import io.startrail.cache.report.Findable;
import io.startrail.common.Backoff;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Looks a site's root up as a stranger would, in each DHT: now and then, and whenever it has been
 * announced anew. A root that should be there and is not is announced again.
 */
final class Findability {
  private static final Duration INTERVAL = Duration.ofMinutes(10);

  private final Services services;
  private final Multihash root;
  private final Check wide;
  private final Check lan;

  Findability(Services services, Multihash root) {
    this.services = services;
    this.root = root;
    wide = new Check(Dht.PUBLIC);
    lan = new Check(Dht.LAN);
  }

  Multihash root() {
    return root;
  }

  void tick() {
    wide.tick();
    lan.tick();
  }

  /** When the public DHT was last asked. */
  @Nullable Instant checked() {
    return wide.checked;
  }

  Findable verdict(boolean nameIsMissing) {
    if (wide.checked == null) {
      return Findable.UNKNOWN;
    }
    List<String> named = wide.addresses;
    boolean cutOff = services.announcer().isCutOff();
    if (named != null && !cutOff && Addresses.anyMayBePublic(named)) {
      return nameIsMissing ? Findable.ROOT_ONLY : Findable.YES;
    }
    if (lan.addresses != null || (named != null && cutOff)) {
      return Findable.LAN_ONLY;
    }
    return named == null ? Findable.NO : Findable.UNDIALABLE;
  }

  /** The lookups in one DHT. */
  private final class Check {
    private final Dht dht;
    private final Backoff lookups = new Backoff(INTERVAL);
    private final Backoff repairs = new Backoff(Duration.ofHours(1));

    /** With which the last lookup named this node; null if it did not. */
    private @Nullable List<String> addresses;

    private @Nullable Instant checked;
    private boolean running;
    private int stampChecked;
    private long nextRepair;

    /** The first lookup follows the first announcement, but does not wait for ever. */
    private long nextLookup = services.now() + Duration.ofSeconds(3).toNanos();

    Check(Dht dht) {
      this.dht = dht;
    }

    void tick() {
      int stamp = services.announcer().stampOf(dht, root);
      if (running || (services.now() < nextLookup && (stamp == 0 || stamp == stampChecked))) {
        return;
      }
      running = true;
      stampChecked = stamp;
      services
          .lookups()
          .<@Nullable List<String>>call(() -> services.host().findSelf(dht, root), this::onResult);
    }

    private void onResult(@Nullable List<String> named, @Nullable Throwable failure) {
      running = false;
      addresses = named;
      checked = failure == null ? services.clock().instant() : null;
      if (named != null && (dht == Dht.LAN || Addresses.anyMayBePublic(named))) {
        lookups.reset();
        repairs.reset();
        nextLookup = services.now() + INTERVAL.toNanos();
        return;
      }
      nextLookup = services.now() + lookups.fail();
      // A record without an address is renewed too, as the node may have one by now.
      if (failure == null && stampChecked != 0 && services.now() >= nextRepair) {
        nextRepair = services.now() + repairs.fail();
        services.announcer().announceAgain(dht, root);
      }
    }
  }
}

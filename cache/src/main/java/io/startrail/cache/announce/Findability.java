package io.startrail.cache.announce;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.port.Dht;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Reach;
import io.startrail.cache.report.Findable;
import io.startrail.cache.run.LookupQueue;
import io.startrail.cache.run.Loop;
import io.startrail.common.Backoff;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Checks that a stranger can find a root at this node, by looking it up in each DHT: now and then,
 * and after each new announcement. A root that should be there and is not is announced again, and
 * so is one whose records name relays that the node no longer has, or lack those that it has.
 */
public final class Findability {
  private static final Duration INTERVAL = Duration.ofMinutes(10);
  private static final Duration RELAY_CHECK = Duration.ofSeconds(5);

  private final Loop loop;
  private final Host host;
  private final Announcer announcer;
  private final LookupQueue lookups;
  private final InstantSource clock;
  private final Multihash root;
  private final Check wide;
  private final Check lan;
  private List<String> relayed;
  private long nextRelayCheck;

  public Findability(
      Loop loop,
      Host host,
      Announcer announcer,
      LookupQueue lookups,
      InstantSource clock,
      Multihash root) {
    this.loop = loop;
    this.host = host;
    this.announcer = announcer;
    this.lookups = lookups;
    this.clock = clock;
    this.root = root;
    wide = new Check(Dht.PUBLIC);
    lan = new Check(Dht.LAN);
    relayed = relayedNow();
    nextRelayCheck = loop.now();
  }

  public Multihash root() {
    return root;
  }

  public void tick() {
    followRelays();
    wide.tick();
    lan.tick();
  }

  private void followRelays() {
    if (loop.now() >= nextRelayCheck) {
      nextRelayCheck = loop.now() + RELAY_CHECK.toNanos();
      List<String> before = relayed;
      relayed = relayedNow();
      if (!relayed.equals(before)) {
        announcer.announceAgain(Dht.PUBLIC, root);
      }
    }
  }

  private List<String> relayedNow() {
    Reach reach = host.reach();
    return reach == null ? List.of() : reach.relayed();
  }

  /** When the last lookup in the public DHT ended. Null if there was none, or it failed. */
  public @Nullable Instant checked() {
    return wide.checked;
  }

  /** {@code nameIsMissing} says that an IPNS record which leads to the root cannot be found. */
  public Findable verdict(boolean nameIsMissing) {
    if (wide.checked == null) {
      return Findable.UNKNOWN;
    }
    List<String> named = wide.addresses;
    boolean cutOff = announcer.isCutOff();
    if (named != null && !cutOff && PublicAddresses.anyMayBePublic(named)) {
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
    private final Backoff retries = new Backoff(INTERVAL);
    private final Backoff repairs = new Backoff(Duration.ofHours(1));

    /** The addresses that the last lookup gave for this node, or null if it did not find it. */
    private @Nullable List<String> addresses;

    private @Nullable Instant checked;
    private boolean running;
    private int stampChecked;
    private long nextRepair;

    /** The first lookup follows the first announcement, but does not wait for ever. */
    private long nextLookup = loop.now() + Duration.ofSeconds(3).toNanos();

    Check(Dht dht) {
      this.dht = dht;
    }

    void tick() {
      int stamp = announcer.stampOf(dht, root);
      if (running || (loop.now() < nextLookup && (stamp == 0 || stamp == stampChecked))) {
        return;
      }
      running = true;
      stampChecked = stamp;
      lookups.<@Nullable List<String>>call(() -> host.findSelf(dht, root), this::onResult);
    }

    private void onResult(@Nullable List<String> named, @Nullable Throwable failure) {
      running = false;
      addresses = named;
      checked = failure == null ? clock.instant() : null;
      if (named != null && (dht == Dht.LAN || PublicAddresses.anyMayBePublic(named))) {
        retries.reset();
        repairs.reset();
        nextLookup = loop.now() + INTERVAL.toNanos();
        return;
      }
      nextLookup = loop.now() + retries.fail();
      // A record without an address is renewed too, as the node may have one by now.
      if (failure == null && stampChecked != 0 && loop.now() >= nextRepair) {
        nextRepair = loop.now() + repairs.fail();
        announcer.announceAgain(dht, root);
      }
    }
  }
}

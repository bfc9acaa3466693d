package io.startrail.cache.pins;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.pins.SitePin.Listing;
import io.startrail.cache.pins.SitePin.Role;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The pins of one followed site, within the disk bytes that it is allowed.
 *
 * <p>A new pin that does not fit takes the room of pins with a lesser {@link Role}, oldest first.
 * Say that a site is allowed 10 MB and its served version takes 8. When a new version of 8 MB
 * begins, those pins become old ones. The first 2 MB of new blocks fit beside them, and each
 * further block unpins old data, so the old version is served whole for as long as possible.
 */
public final class SitePins implements PinOwner {
  /** The pins of one role, oldest first. */
  private static final class Tier {
    final Map<Multihash, SitePin> pins = new LinkedHashMap<>();
    long diskBytes;
    long contentBytes;
  }

  /** The allowance of a site whose blocks have their room already, as those of an upload. */
  public static final long UNLIMITED = Long.MAX_VALUE / 4;

  private static final List<Role> ROLES = List.of(Role.values());

  private final Pins all;
  private final Predicate<Multihash> isPartOfSite;
  private final Runnable onListChanged;
  private final Map<Role, Tier> tiers = new EnumMap<>(Role.class);
  private long allowance;

  private SitePins(Pins all, Predicate<Multihash> isPartOfSite, Runnable onListChanged) {
    this.all = all;
    this.isPartOfSite = isPartOfSite;
    this.onListChanged = onListChanged;
  }

  /**
   * Makes a site an owner of pins until {@link #close}. It has no room until {@link #allow}.
   *
   * @param onListChanged runs whenever {@link #forEachListed} would give something else
   */
  public static SitePins open(Pins all, Predicate<Multihash> isPartOfSite, Runnable onListChanged) {
    SitePins site = new SitePins(all, isPartOfSite, onListChanged);
    all.addOwner(site);
    return site;
  }

  /** Unpins everything, as the site is no longer followed. */
  public void close() {
    all.removeOwner(this);
    unpinUnless(key -> false);
  }

  @Override
  public PinReason reason() {
    return PinReason.SITE;
  }

  @Override
  public boolean pins(Multihash key) {
    return get(key) != null;
  }

  @Override
  public boolean claims(Multihash key) {
    return isPartOfSite.test(key);
  }

  public @Nullable SitePin get(Multihash key) {
    for (Tier tier : tiers.values()) {
      SitePin pin = tier.pins.get(key);
      if (pin != null) {
        return pin;
      }
    }
    return null;
  }

  /** Pins a block, or changes its pin. Returns false if there is no room for a new one. */
  public boolean put(HeldBlock block, SitePin pin) {
    Multihash key = block.key();
    SitePin earlier = get(key);
    long cost = costOf(pin.size());
    if (earlier == null && pin.role() == Role.SPARE && all.isPinnedFor(key, PinReason.SITE)) {
      // Another site has paid for it. The next division of the room will count it as shared.
      allowance += cost;
    }
    if (earlier == null && !makeRoom(pin.role(), cost)) {
      return false;
    }
    // The watermark may still refuse, as it also counts blocks, and the other sites' pins.
    if (!all.pin(block, PinReason.SITE)
        && !(displace(pin.role(), diskBytes() - cost) && all.pin(block, PinReason.SITE))) {
      return false;
    }
    if (!pin.equals(earlier)) {
      remove(key);
      add(key, pin);
    }
    return true;
  }

  /** Unpins lesser roles until these bytes fit. If they never can, unpins none and is false. */
  public boolean makeRoom(Role role, long bytes) {
    long staying = 0;
    for (Role other : ROLES) {
      staying += givesWay(other, role) ? 0 : tier(other).diskBytes;
    }
    return staying + bytes <= allowance && displace(role, allowance - bytes);
  }

  public boolean hasFreeRoom(long bytes) {
    return diskBytes() + bytes <= allowance;
  }

  /** Sets the allowance and unpins down to it. Returns whether more than spare blocks had to go. */
  public boolean allow(long bytes) {
    allowance = bytes;
    boolean losesNeeded = diskBytes() - tier(Role.SPARE).diskBytes > allowance;
    for (Role role : ROLES) {
      unpinOldest(role, allowance);
    }
    return losesNeeded;
  }

  public long allowance() {
    return allowance;
  }

  /** How many blocks all sites together may pin. */
  public long blockLimit() {
    return all.watermark().blocks();
  }

  /** What a block of this size takes of the allowance. */
  public long costOf(int size) {
    return all.diskBytesOf(size);
  }

  /** Among spare pins, the least recently served is the first to go. */
  public void onServed(Multihash key) {
    SitePin spare = pinsOf(Role.SPARE).remove(key);
    if (spare != null) {
      pinsOf(Role.SPARE).put(key, spare);
    }
  }

  /**
   * Demotes every pin, as a new version must pin its blocks anew. Those of the served version
   * become old ones, and those of a version that never got ready become spare.
   */
  public void beginVersion(Predicate<Multihash> isInServedVersion) {
    demote(Role.DATA, Role.OLD_DATA, isInServedVersion);
    demote(Role.STRUCTURE, Role.OLD_STRUCTURE, isInServedVersion);
  }

  /** Drops the pins of blocks that have left the cache although they were pinned. */
  public void forgetLost() {
    unpinUnless(key -> all.isPinnedFor(key, PinReason.SITE));
  }

  /** Returns whether any block was unpinned. */
  public boolean unpinUnless(Predicate<Multihash> stays) {
    List<Multihash> going =
        tiers.values().stream()
            .flatMap(tier -> tier.pins.keySet().stream())
            .filter(stays.negate())
            .toList();
    going.forEach(this::unpin);
    return !going.isEmpty();
  }

  public void forEachListed(BiConsumer<Multihash, Listing> action) {
    for (Tier tier : tiers.values()) {
      tier.pins.forEach(
          (key, pin) -> {
            if (pin.listing() != Listing.UNLISTED) {
              action.accept(key, pin.listing());
            }
          });
    }
  }

  public int count() {
    return tiers.values().stream().mapToInt(tier -> tier.pins.size()).sum();
  }

  public int count(Role role) {
    return pinsOf(role).size();
  }

  /** The disk that only the served version takes while a newer one is fetched. */
  public long oldDiskBytes() {
    return tier(Role.OLD_DATA).diskBytes + tier(Role.OLD_STRUCTURE).diskBytes;
  }

  /** The blocks' own bytes, as far as they are of the newest version. */
  public long heldBytes() {
    return tier(Role.SPARE).contentBytes
        + tier(Role.DATA).contentBytes
        + tier(Role.STRUCTURE).contentBytes;
  }

  /** The blocks' own bytes, of both versions. */
  long contentBytes() {
    return tiers.values().stream().mapToLong(tier -> tier.contentBytes).sum();
  }

  boolean isUnlimited() {
    return allowance >= UNLIMITED;
  }

  public long diskBytes() {
    long sum = 0;
    for (Tier tier : tiers.values()) {
      sum += tier.diskBytes;
    }
    return sum;
  }

  private void demote(Role role, Role old, Predicate<Multihash> isInServedVersion) {
    new LinkedHashMap<>(pinsOf(role))
        .forEach(
            (key, pin) -> {
              remove(key);
              add(
                  key,
                  isInServedVersion.test(key)
                      ? new SitePin(old, pin.size(), pin.leaf(), pin.listing())
                      : SitePin.spare(pin.size(), pin.leaf()));
            });
  }

  /** A spare pin gives way even to another spare one. */
  private static boolean givesWay(Role role, Role newcomer) {
    return role == Role.SPARE || role.compareTo(newcomer) < 0;
  }

  private boolean displace(Role newcomer, long downTo) {
    for (Role role : ROLES) {
      if (givesWay(role, newcomer)) {
        unpinOldest(role, downTo);
      }
    }
    return diskBytes() <= downTo;
  }

  private void unpinOldest(Role role, long downTo) {
    Map<Multihash, SitePin> pins = pinsOf(role);
    while (diskBytes() > downTo && !pins.isEmpty()) {
      unpin(pins.keySet().iterator().next());
    }
  }

  private void unpin(Multihash key) {
    remove(key);
    all.unpin(key, PinReason.SITE);
  }

  private void add(Multihash key, SitePin pin) {
    pinsOf(pin.role()).put(key, pin);
    account(pin, 1);
  }

  private void remove(Multihash key) {
    SitePin pin = get(key);
    if (pin != null) {
      pinsOf(pin.role()).remove(key);
      account(pin, -1);
    }
  }

  private void account(SitePin pin, long sign) {
    tier(pin.role()).diskBytes += sign * costOf(pin.size());
    tier(pin.role()).contentBytes += sign * pin.size();
    if (pin.listing() != Listing.UNLISTED) {
      onListChanged.run();
    }
  }

  private Map<Multihash, SitePin> pinsOf(Role role) {
    return tier(role).pins;
  }

  private Tier tier(Role role) {
    return tiers.computeIfAbsent(role, none -> new Tier());
  }
}

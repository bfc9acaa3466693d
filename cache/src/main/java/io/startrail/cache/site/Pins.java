package io.startrail.cache.site;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Space;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One site's pinned blocks, within the room that it is allowed. Room is counted in disk bytes. */
final class Pins {
  /** Why a block is pinned. One that comes later in this list takes the room of an earlier one. */
  enum Role {
    /** Brought in by demand, or held by a sibling too. The least recently served goes first. */
    SPARE,
    OLD_DATA,
    OLD_STRUCTURE,
    DATA,
    STRUCTURE
  }

  /**
   * @param leaf known to have no links, so that a later walk need not read it
   * @param listing how it stands in this cache's summary, if at all
   */
  record Pin(Role role, int size, boolean leaf, Summary.@Nullable Listing listing) {
    Pin unlisted(Role changed) {
      return new Pin(changed, size, leaf, null);
    }
  }

  /** The pins of one role, oldest first. */
  private static final class Tier {
    final Map<Multihash, Pin> pins = new LinkedHashMap<>();
    long diskBytes;
    long contentBytes;
  }

  private static final List<Role> ROLES = List.of(Role.values());

  private final Space space;
  private final Consumer<Multihash> onRelease;
  private final Map<Role, Tier> tiers = new EnumMap<>(Role.class);
  private long allowance;
  private long listingChanges;

  /** Another site may pin the same block, so releasing it in the index is the caller's job. */
  Pins(Space space, Consumer<Multihash> onRelease) {
    this.space = space;
    this.onRelease = onRelease;
  }

  @Nullable Pin get(Multihash key) {
    for (Tier tier : tiers.values()) {
      Pin pin = tier.pins.get(key);
      if (pin != null) {
        return pin;
      }
    }
    return null;
  }

  /** Pins a block, or changes its pin. Returns false if there is no room for a new one. */
  boolean put(Held held, Pin pin) {
    Multihash key = held.key();
    Pin earlier = get(key);
    long cost = space.diskBytes(pin.size());
    if (earlier == null && !makeRoom(pin.role(), cost)) {
      return false;
    }
    // The watermark also counts blocks, and the other sites.
    if (!space.pinForSite(key)
        && !(displace(pin.role(), diskBytes() - cost) && space.pinForSite(key))) {
      return false;
    }
    if (!pin.equals(earlier)) {
      remove(key);
      add(key, pin);
    }
    return true;
  }

  /**
   * Releases lesser pins until these bytes fit. Returns false, with none released, if they cannot.
   */
  boolean makeRoom(Role role, long bytes) {
    long staying = 0;
    for (Role other : ROLES) {
      staying += yields(other, role) ? 0 : tier(other).diskBytes;
    }
    return staying + bytes <= allowance && displace(role, allowance - bytes);
  }

  boolean hasFreeRoom(long bytes) {
    return diskBytes() + bytes <= allowance;
  }

  /** Returns whether a block that is not spare had to go. */
  boolean allow(long bytes) {
    allowance = bytes;
    boolean needed = neededBytes() > allowance;
    for (Role role : ROLES) {
      releaseOldest(role, allowance);
    }
    return needed;
  }

  void onServed(Multihash key) {
    Pin spare = pinsOf(Role.SPARE).remove(key);
    if (spare != null) {
      pinsOf(Role.SPARE).put(key, spare);
    }
  }

  /** A new version begins, and must claim each block anew. */
  void age(Predicate<Multihash> inServedVersion) {
    for (Role role : List.of(Role.DATA, Role.STRUCTURE)) {
      Role old = role == Role.DATA ? Role.OLD_DATA : Role.OLD_STRUCTURE;
      for (Multihash key : List.copyOf(pinsOf(role).keySet())) {
        Pin pin = remove(key);
        if (pin != null) {
          add(
              key,
              inServedVersion.test(key)
                  ? new Pin(old, pin.size(), pin.leaf(), pin.listing())
                  : pin.unlisted(Role.SPARE));
        }
      }
    }
  }

  /** Returns whether any was released. */
  boolean releaseUnless(Predicate<Multihash> stays) {
    List<Multihash> going =
        tiers.values().stream()
            .flatMap(tier -> tier.pins.keySet().stream())
            .filter(stays.negate())
            .toList();
    going.forEach(this::release);
    return !going.isEmpty();
  }

  Summary summarize(boolean full, long seed) {
    int listed = count() - pinsOf(Role.SPARE).size();
    Summary.Builder summary = new Summary.Builder(listed, full, seed);
    for (Tier tier : tiers.values()) {
      tier.pins.forEach(
          (key, pin) -> {
            if (pin.listing() != null) {
              summary.add(key, pin.listing());
            }
          });
    }
    return summary.build();
  }

  /** Grows whenever a summary would differ. */
  long listingChanges() {
    return listingChanges;
  }

  int count() {
    return tiers.values().stream().mapToInt(tier -> tier.pins.size()).sum();
  }

  long allowance() {
    return allowance;
  }

  private long neededBytes() {
    return diskBytes() - tier(Role.SPARE).diskBytes;
  }

  long oldBytes() {
    return tier(Role.OLD_DATA).diskBytes + tier(Role.OLD_STRUCTURE).diskBytes;
  }

  /** The content held of the newest version. */
  long heldBytes() {
    return tier(Role.SPARE).contentBytes
        + tier(Role.DATA).contentBytes
        + tier(Role.STRUCTURE).contentBytes;
  }

  private long diskBytes() {
    long sum = 0;
    for (Tier tier : tiers.values()) {
      sum += tier.diskBytes;
    }
    return sum;
  }

  private static boolean yields(Role role, Role newcomer) {
    return role == Role.SPARE || role.compareTo(newcomer) < 0;
  }

  private boolean displace(Role newcomer, long downTo) {
    for (Role role : ROLES) {
      if (yields(role, newcomer)) {
        releaseOldest(role, downTo);
      }
    }
    return diskBytes() <= downTo;
  }

  private void releaseOldest(Role role, long downTo) {
    Map<Multihash, Pin> pins = pinsOf(role);
    while (diskBytes() > downTo && !pins.isEmpty()) {
      release(pins.keySet().iterator().next());
    }
  }

  private void release(Multihash key) {
    remove(key);
    onRelease.accept(key);
  }

  private void add(Multihash key, Pin pin) {
    pinsOf(pin.role()).put(key, pin);
    count(pin, 1);
  }

  private @Nullable Pin remove(Multihash key) {
    Pin pin = get(key);
    if (pin != null) {
      pinsOf(pin.role()).remove(key);
      count(pin, -1);
    }
    return pin;
  }

  private void count(Pin pin, long sign) {
    tier(pin.role()).diskBytes += sign * space.diskBytes(pin.size());
    tier(pin.role()).contentBytes += sign * pin.size();
    listingChanges += pin.listing() == null ? 0 : 1;
  }

  private Map<Multihash, Pin> pinsOf(Role role) {
    return tier(role).pins;
  }

  private Tier tier(Role role) {
    return tiers.computeIfAbsent(role, none -> new Tier());
  }
}

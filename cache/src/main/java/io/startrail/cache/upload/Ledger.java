package io.startrail.cache.upload;

import io.startrail.bitswap.Cid;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.SiteLabel;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All pins, as a value. A site's versions stand in the order in which they were last current.
 *
 * @param replacedBy for each pin that waits to be replaced, the ID of the one that is being fetched
 * @param quotas by owner, as they were when each last had a pin fetched
 */
record Ledger(List<Pin> pins, Map<String, String> replacedBy, Map<String, Long> quotas) {
  static final Ledger EMPTY = new Ledger(List.of(), Map.of(), Map.of());

  /** Those that their owners see. */
  Stream<Pin> listed() {
    return pins.stream().filter(pin -> !replacedBy.containsKey(pin.id()));
  }

  @Nullable Pin find(String id) {
    return listed().filter(pin -> pin.id().equals(id)).findFirst().orElse(null);
  }

  Stream<Pin> withStatus(Pin.Status status) {
    return pins.stream().filter(pin -> pin.status() == status);
  }

  Set<Cid> pinnedRoots() {
    return withStatus(Pin.Status.PINNED).map(Pin::root).collect(Collectors.toSet());
  }

  Owner ownerOf(Pin pin) {
    return new Owner(pin.owner(), quotas.getOrDefault(pin.owner(), Owner.NO_QUOTA));
  }

  /** The oldest first. */
  List<Pin> versionsOf(SiteLabel site) {
    return withStatus(Pin.Status.PINNED).filter(pin -> pin.isOf(site)).toList();
  }

  /** Later than any pin's, since clients page through pins by this time. */
  Instant nextCreated(Instant now) {
    return pins.stream()
        .map(pin -> pin.created().plusMillis(1))
        .reduce(now.truncatedTo(ChronoUnit.MILLIS), BinaryOperator.maxBy(Instant::compareTo));
  }

  /** Puts each pin in the place of the one with its ID, or else at the end. */
  Ledger with(List<Pin> changed) {
    Map<String, Pin> byId = new LinkedHashMap<>();
    Stream.concat(pins.stream(), changed.stream()).forEach(pin -> byId.put(pin.id(), pin));
    return new Ledger(List.copyOf(byId.values()), replacedBy, quotas);
  }

  Ledger withQuotaOf(Owner owner) {
    Map<String, Long> known = new HashMap<>();
    withStatus(Pin.Status.PINNING).forEach(pin -> known.put(pin.owner(), ownerOf(pin).quota()));
    known.put(owner.name(), owner.quota());
    return new Ledger(pins, replacedBy, Map.copyOf(known));
  }

  Ledger withLast(Predicate<Pin> moved) {
    return new Ledger(
        Stream.concat(pins.stream().filter(moved.negate()), pins.stream().filter(moved)).toList(),
        replacedBy,
        quotas);
  }

  Ledger without(Predicate<Pin> going) {
    Map<String, String> waiting = new HashMap<>(replacedBy);
    pins.stream().filter(going).forEach(pin -> waiting.remove(pin.id()));
    return new Ledger(pins.stream().filter(going.negate()).toList(), Map.copyOf(waiting), quotas);
  }

  /** A pin that holds no blocks goes at once, and hands on what it was to replace. */
  Ledger replacing(Pin old, Pin successor) {
    Map<String, String> waiting = new HashMap<>(replacedBy);
    waiting.replaceAll((id, by) -> by.equals(old.id()) ? successor.id() : by);
    waiting.put(old.id(), successor.id());
    return new Ledger(pins, Map.copyOf(waiting), quotas)
        .without(pin -> pin.id().equals(old.id()) && old.status() != Pin.Status.PINNED);
  }

  /**
   * Ends the replacements whose successor is no longer being fetched. The old pin comes back if the
   * successor has failed, or if it must stay.
   */
  Ledger withReplacementsEnded(Predicate<Pin> mustStay) {
    Map<String, Pin.Status> statuses = new HashMap<>();
    pins.forEach(pin -> statuses.put(pin.id(), pin.status()));
    Map<String, String> waiting = new HashMap<>(replacedBy);
    waiting.values().removeIf(by -> statuses.get(by) != Pin.Status.PINNING);
    return new Ledger(pins, Map.copyOf(waiting), quotas)
        .without(
            pin ->
                replacedBy.containsKey(pin.id())
                    && !waiting.containsKey(pin.id())
                    && statuses.get(replacedBy.get(pin.id())) != Pin.Status.FAILED
                    && !mustStay.test(pin));
  }
}

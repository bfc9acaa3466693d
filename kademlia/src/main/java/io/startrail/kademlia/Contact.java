package io.startrail.kademlia;

import io.startrail.addresses.AddressKind;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * A peer, and where it is said to listen.
 *
 * @param source the scope of whoever said so, which limits what its names may resolve to
 */
public record Contact(PeerId id, List<Multiaddr> addresses, Scope source) {
  public static final int MAX_ADDRESSES = 12;

  /** How many of one peer's addresses are looked at before the best are chosen. */
  static final int MAX_READ = 64;

  private static final int MAX_KEPT_BYTES = 640;

  /**
   * Decodes the addresses that a peer sent, and keeps a few of those that a peer of its scope may
   * give.
   */
  public static List<Multiaddr> decodeAddresses(List<byte[]> encoded, Scope source) {
    List<Multiaddr> admitted = new ArrayList<>();
    for (byte[] bytes : encoded.subList(0, Math.min(encoded.size(), MAX_READ))) {
      try {
        Multiaddr address = Multiaddr.decode(bytes).withoutPeer();
        if (source.admits(address.scope()) && address.port() != 0) {
          admitted.add(address);
        }
      } catch (MalformedException unknownTransport) {
        // The peer's other addresses may still be usable.
      }
    }
    List<Multiaddr> kept = new ArrayList<>();
    int bytes = 0;
    for (Multiaddr address : mostUsefulFirst(admitted)) {
      int size = address.toBytes().length;
      if (kept.size() < MAX_ADDRESSES && bytes + size <= MAX_KEPT_BYTES) {
        kept.add(address);
        bytes += size;
      }
    }
    kept.sort(Comparator.comparing(Multiaddr::kind));
    return List.copyOf(kept);
  }

  /**
   * The kinds take turns, so that many TCP addresses cannot push out the only one that a browser
   * can use. Kinds that nothing here speaks come last.
   */
  private static List<Multiaddr> mostUsefulFirst(List<Multiaddr> addresses) {
    record Ranked(Multiaddr address, int turn) {}
    Map<AddressKind, Integer> seen = new EnumMap<>(AddressKind.class);
    List<Ranked> ranked = new ArrayList<>();
    for (Multiaddr address : new LinkedHashSet<>(addresses)) {
      AddressKind kind = address.kind();
      ranked.add(
          new Ranked(
              address, kind == AddressKind.OTHER ? MAX_READ : seen.merge(kind, 1, Integer::sum)));
    }
    return ranked.stream()
        .sorted(Comparator.comparingInt(Ranked::turn))
        .map(Ranked::address)
        .toList();
  }

  public Contact withAddresses(List<Multiaddr> others) {
    return new Contact(id, others, source);
  }

  public Contact keeping(Predicate<Multiaddr> wanted) {
    return withAddresses(addresses.stream().filter(wanted).toList());
  }

  /** Whether it has an address that may be given to a peer of this scope. */
  public boolean isOfUseTo(Scope listener) {
    for (Multiaddr address : addresses) {
      if (listener.admits(address.scope())) {
        return true;
      }
    }
    return false;
  }

  boolean hasRelay() {
    return addresses.stream().anyMatch(address -> address.kind() == AddressKind.RELAYED);
  }

  /** Whether all its addresses are among the other's. */
  boolean addsNothingTo(Contact other) {
    return other.addresses.containsAll(addresses);
  }
}

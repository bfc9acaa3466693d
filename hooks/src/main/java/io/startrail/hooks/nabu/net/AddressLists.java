package io.startrail.hooks.nabu.net;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Reads and filters the lists of addresses that peers and Nabu supply. What cannot be read or used
 * is left out.
 */
public final class AddressLists {
  private static final int MAX_ADDRESSES = 32;
  private static final String QUIC = "/ip[46]/[^/]+/udp/\\d+/quic-v1";

  private AddressLists() {}

  public static List<Multiaddr> parse(Collection<?> addresses) {
    return readable(addresses.stream(), address -> Multiaddr.parse(address.toString()));
  }

  public static List<Multiaddr> decode(Stream<byte[]> addresses) {
    return readable(addresses, Multiaddr::decode);
  }

  public static List<String> texts(Collection<Multiaddr> addresses) {
    return addresses.stream().map(Multiaddr::toString).toList();
  }

  /** Those that may be taken from a peer in this scope, or given to it. */
  public static List<Multiaddr> within(Scope scope, Collection<Multiaddr> addresses) {
    return addresses.stream().filter(address -> scope.admits(address.scope())).toList();
  }

  /** TCP or QUIC to an IP address. Nabu would block on a name or a relay. */
  public static boolean isDirect(Multiaddr address) {
    return address.socket() != null || address.toString().matches(QUIC);
  }

  private static <T> List<Multiaddr> readable(Stream<T> all, Function<T, Multiaddr> reader) {
    return all.limit(4L * MAX_ADDRESSES)
        .<Multiaddr>mapMulti(
            (each, keep) -> {
              try {
                keep.accept(reader.apply(each).withoutPeer());
              } catch (MalformedException e) {
                // A transport that is unknown here.
              }
            })
        .distinct()
        .limit(MAX_ADDRESSES)
        .toList();
  }
}

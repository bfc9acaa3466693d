package io.startrail.cache.announce;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import java.util.List;

/** Judges a peer's addresses. One that cannot be read may be anywhere. */
public final class PublicAddresses {
  private PublicAddresses() {}

  /** Whether a stranger could dial one of them. */
  public static boolean anyMayBePublic(List<String> addresses) {
    return addresses.stream().anyMatch(PublicAddresses::mayBePublic);
  }

  private static boolean mayBePublic(String address) {
    try {
      return Multiaddr.parse(address).scope() == Scope.PUBLIC;
    } catch (MalformedException e) {
      return true;
    }
  }
}

package io.startrail.retrieval;

import io.startrail.addresses.AddressKind;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.retrieval.client.ScopedUrl;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the gateway among a provider's addresses. */
public final class Gateways {
  private Gateways() {}

  /**
   * The most public HTTPS address, or null. As in Kubo, plain HTTP is not taken from a record: a
   * server must hold a certificate before a stranger can have requests sent to it.
   *
   * @param source for each address, the scope of whoever gave it
   */
  public static @Nullable ScopedUrl among(
      List<Multiaddr> addresses, Function<Multiaddr, Scope> source) {
    return addresses.stream()
        .filter(address -> address.kind() == AddressKind.HTTPS)
        .sorted(Comparator.comparing(Multiaddr::scope).reversed())
        .flatMap(address -> Stream.ofNullable(ScopedUrl.of(address, source.apply(address))))
        .findFirst()
        .orElse(null);
  }
}

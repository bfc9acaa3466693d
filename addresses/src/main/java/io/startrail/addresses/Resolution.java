package io.startrail.addresses;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.bitswap.PeerId;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns multiaddrs with names into IP addresses, within a bound on lookups and on results. */
public final class Resolution {
  private static final int MAX_LOOKUPS = 32;
  private static final int MAX_DEPTH = 4;
  private static final int MAX_RESULTS = 32;
  private static final String PREFIX = "dnsaddr=";

  private final Dns dns;
  private final Predicate<Multiaddr> usable;
  private final AtomicInteger lookups = new AtomicInteger();
  private final AtomicReference<@Nullable Throwable> firstFailure = new AtomicReference<>();

  private Resolution(Dns dns, Predicate<Multiaddr> usable) {
    this.dns = dns;
    this.usable = usable;
  }

  /**
   * Replaces each DNS name and /dnsaddr by the /ip4 and /ip6 addresses behind it, in order. Each
   * keeps its peer ID, or takes the one in its /dnsaddr record. Fails, with the first cause, only
   * if no address is left.
   *
   * @param usable whether the caller can dial an address, or may once its name is resolved
   */
  public static CompletableFuture<List<Multiaddr>> resolve(
      Dns dns, Collection<Multiaddr> addresses, Predicate<Multiaddr> usable) {
    Resolution resolution = new Resolution(dns, usable);
    return resolution
        .all(addresses.stream(), 0)
        .thenCompose(
            found -> found.isEmpty() ? failedFuture(resolution.whyNone()) : completedFuture(found));
  }

  private Throwable whyNone() {
    Throwable failure = firstFailure.get();
    return failure != null ? failure : new IOException("no usable address is known");
  }

  private CompletableFuture<List<Multiaddr>> all(Stream<Multiaddr> addresses, int depth) {
    return addresses
        .filter(usable)
        .limit(MAX_RESULTS)
        .map(address -> one(address, depth).exceptionally(this::noteFailure))
        .reduce(completedFuture(List.of()), (a, b) -> a.thenCombine(b, Resolution::union));
  }

  private static List<Multiaddr> union(List<Multiaddr> a, List<Multiaddr> b) {
    return Stream.concat(a.stream(), b.stream()).distinct().limit(MAX_RESULTS).toList();
  }

  private List<Multiaddr> noteFailure(Throwable failure) {
    firstFailure.compareAndSet(
        null, failure instanceof CompletionException ? failure.getCause() : failure);
    return List.of();
  }

  private CompletableFuture<List<Multiaddr>> one(Multiaddr address, int depth) {
    String name = address.name();
    if (name == null) {
      return completedFuture(List.of(address));
    }
    if (depth > MAX_DEPTH || lookups.incrementAndGet() > MAX_LOOKUPS) {
      return failedFuture(new IOException(name + " leads through too many names"));
    }
    CompletableFuture<List<Multiaddr>> found =
        address.host() == AddressProtocol.DNSADDR
            ? dns.txt("_dnsaddr." + name).thenCompose(txt -> all(entries(txt, address), depth + 1))
            : dns.addresses(name).thenApply(ips -> atEach(ips, address));
    return found.thenCompose(
        addresses ->
            addresses.isEmpty()
                ? failedFuture(new IOException("the DNS has no usable address for " + address))
                : completedFuture(addresses));
  }

  private static List<Multiaddr> atEach(List<InetAddress> ips, Multiaddr address) {
    return ips.stream()
        .filter(
            ip ->
                address.host()
                    != (ip instanceof Inet4Address ? AddressProtocol.DNS6 : AddressProtocol.DNS4))
        .map(address::withIp)
        .toList();
  }

  private static Stream<Multiaddr> entries(Dns.Txt txt, Multiaddr asked) {
    PeerId peer = asked.peer();
    return txt.values().stream()
        .filter(value -> value.startsWith(PREFIX))
        .flatMap(value -> Multiaddr.tryParse(value.substring(PREFIX.length())).stream())
        .map(entry -> peer != null && entry.peer() == null ? entry.withPeer(peer) : entry)
        .filter(entry -> entry.endsLike(asked));
  }
}

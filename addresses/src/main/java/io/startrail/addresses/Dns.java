package io.startrail.addresses;

import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Lookups in the DNS. No call blocks, and each future ends within ten seconds, on any thread. */
public interface Dns {
  /**
   * The TXT records of a name, each with its strings joined.
   *
   * @param ttl the shortest of the records and the aliases on the way; zero if there are none
   */
  record Txt(List<String> values, Duration ttl) {}

  /** The machine's resolver. Its few daemon threads exist only while there are lookups. */
  static Dns system() {
    return SystemDns.INSTANCE;
  }

  /** As {@link #system}, but it asks the configured servers for their domains' TXT records. */
  static Dns system(Supplier<DnsResolvers> resolvers) {
    return SystemDns.INSTANCE.withResolvers(resolvers);
  }

  /**
   * As {@link #system(Supplier)}, on threads of its own. It is for names that strangers choose,
   * whose servers may be slow on purpose.
   */
  static Dns separate(Supplier<DnsResolvers> resolvers) {
    return SystemDns.separate().withResolvers(resolvers);
  }

  /** Fails if the name has no address. */
  CompletableFuture<List<InetAddress>> addresses(String name);

  /** Has no values if the DNS says that there are none, and fails if the DNS does not answer. */
  CompletableFuture<Txt> txt(String name);
}

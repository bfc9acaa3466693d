package io.startrail.retrieval;

import io.startrail.addresses.AddressKind;
import io.startrail.addresses.Dns;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Resolution;
import io.startrail.addresses.Scope;
import io.startrail.retrieval.client.Body;
import io.startrail.retrieval.client.ScopedUrl;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Passes on the providers in a router's answer, those of NDJSON line by line. A router is held to
 * the rule for peers: one on the internet may give only public addresses. Names are resolved here,
 * since a host trusts whatever it is told to dial. The value has a future for each provider, which
 * ends once that has been passed on.
 */
final class ProvidersBody implements Body<List<CompletableFuture<?>>> {
  static final String NDJSON = "application/x-ndjson";

  private static final int MAX_BYTES = 1 << 20;
  private static final int MAX_LINE_BYTES = 32 << 10;
  private static final int MOST_ADDRESSES = 16;
  private static final int MOST_NAMES = 4;

  private final Dns dns;
  private final int limit;
  private final Consumer<RoutedProvider> onFound;
  private final ByteArrayOutputStream unread = new ByteArrayOutputStream();
  private final List<CompletableFuture<?>> found = new ArrayList<>();
  private Head head = new Head("", 0, Scope.PUBLIC);
  private long length;

  ProvidersBody(Dns dns, int limit, Consumer<RoutedProvider> onFound) {
    this.dns = dns;
    this.limit = limit;
    this.onFound = onFound;
  }

  @Override
  public void begin(Head given) {
    head = given;
  }

  @Override
  public CompletableFuture<?> take(ByteBuffer piece) throws IOException {
    length += piece.remaining();
    WholeBody.checkLength(length, MAX_BYTES);
    boolean byLine = head.type().equals(NDJSON);
    while (piece.hasRemaining()) {
      byte next = piece.get();
      if (byLine && next == '\n') {
        readUnread();
      } else {
        unread.write(next);
      }
    }
    if (byLine && unread.size() > MAX_LINE_BYTES) {
      throw new IOException("its answer has a line of over " + MAX_LINE_BYTES + " bytes");
    }
    return CompletableFuture.completedFuture(null);
  }

  @Override
  public int bytesNeeded() {
    return unread.size() > MAX_LINE_BYTES ? MAX_BYTES : 0;
  }

  @Override
  public boolean hasEnough() {
    return found.size() >= limit;
  }

  @Override
  public List<CompletableFuture<?>> end() {
    readUnread();
    return found;
  }

  private void readUnread() {
    if (!hasEnough()) {
      ProviderRecords.read(unread.toByteArray(), this::add);
    }
    unread.reset();
  }

  private void add(ProviderRecords.Entry record) {
    boolean bitswap = record.maySpeak(ProviderRecords.BITSWAP);
    if (hasEnough() || !(bitswap || record.maySpeak(ProviderRecords.GATEWAY))) {
      return;
    }
    // As in Kubo, an HTTPS address counts whichever of the two protocols the record names.
    ScopedUrl gateway = Gateways.among(admitted(record.addresses()), address -> head.server());
    List<Multiaddr> libp2p =
        record.addresses().stream().filter(address -> !address.kind().isHttp()).toList();
    boolean mayBeDialled = bitswap && (record.addresses().isEmpty() || !libp2p.isEmpty());
    found.add(
        withoutNames(mayBeDialled ? admitted(libp2p) : List.of())
            .thenAccept(
                addresses ->
                    onFound.accept(
                        new RoutedProvider(record.peer(), addresses, mayBeDialled, gateway))));
  }

  private CompletableFuture<List<Multiaddr>> withoutNames(List<Multiaddr> addresses) {
    List<Multiaddr> usable = addresses.stream().filter(ProvidersBody::isUsable).toList();
    List<Multiaddr> literal = usable.stream().filter(address -> address.ip() != null).toList();
    List<Multiaddr> named =
        usable.stream().filter(address -> address.ip() == null).limit(MOST_NAMES).toList();
    // Most peers with a name also give the address behind it, which spares the lookup.
    if (named.isEmpty() || literal.stream().anyMatch(each -> each.kind() == AddressKind.TCP)) {
      return CompletableFuture.completedFuture(fewest(literal));
    }
    return Resolution.resolve(dns, named, ProvidersBody::isUsable)
        .exceptionally(failure -> List.of())
        .thenApply(
            resolved -> {
              List<Multiaddr> all = new ArrayList<>(admitted(resolved));
              all.addAll(literal);
              return fewest(all);
            });
  }

  private List<Multiaddr> admitted(List<Multiaddr> addresses) {
    return addresses.stream().filter(address -> head.server().admits(address.scope())).toList();
  }

  private static boolean isUsable(Multiaddr address) {
    return address.kind() != AddressKind.OTHER && !address.kind().isHttp();
  }

  private static List<Multiaddr> fewest(List<Multiaddr> addresses) {
    return addresses.stream().map(Multiaddr::withoutPeer).distinct().limit(MOST_ADDRESSES).toList();
  }
}

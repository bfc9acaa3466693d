package io.startrail.node.net;

import static java.util.stream.Collectors.joining;

import io.startrail.addresses.Multiaddr;
import io.startrail.node.transport.api.Transport;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** A swarm's transports, and which of them an address belongs to. Any thread may ask. */
final class TransportTable {
  private final List<Transport> transports = new CopyOnWriteArrayList<>();

  void add(Transport transport) {
    transports.add(transport);
  }

  /** Whether some transport can use the address, at least once its name is resolved. */
  boolean handles(Multiaddr address) {
    return transports.stream().anyMatch(transport -> transport.handles(address));
  }

  /** The transport that can use the address as it is. Null too for a name that needs resolving. */
  @Nullable Transport forResolved(Multiaddr address) {
    if (address.name() != null) {
      return null;
    }
    return transports.stream().filter(each -> each.handles(address)).findFirst().orElse(null);
  }

  /** For error messages. */
  String names() {
    return transports.stream().map(Transport::name).collect(joining(" or "));
  }

  void closeAll(boolean abruptly) {
    transports.forEach(transport -> transport.close(abruptly));
  }
}

package io.startrail.node.net;

import io.startrail.addresses.Scope;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The protocols for which peers may open streams. Some are served only to peers in some scopes. */
final class ServedProtocols {
  record Entry(Protocol protocol, Protocol.Receiver receiver) {}

  private final Map<String, Entry> byId = new HashMap<>();
  private final Map<String, Predicate<Scope>> restrictions = new HashMap<>();

  /** The only ones that are served through a relay. */
  private final Set<String> relayed = new HashSet<>();

  void add(Protocol protocol, Protocol.Receiver receiver) {
    byId.put(protocol.id(), new Entry(protocol, receiver));
  }

  void restrict(String id, Predicate<Scope> allowed) {
    restrictions.put(id, allowed);
  }

  void allowRelayed(String id) {
    relayed.add(id);
  }

  boolean isAllowedRelayed(String id) {
    return relayed.contains(id);
  }

  @Nullable Entry find(String id, Scope peer) {
    return restrictions.getOrDefault(id, anybody -> true).test(peer) ? byId.get(id) : null;
  }

  List<String> idsFor(Scope peer) {
    return byId.keySet().stream().filter(id -> find(id, peer) != null).toList();
  }
}

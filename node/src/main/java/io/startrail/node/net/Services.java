package io.startrail.node.net;

import io.startrail.addresses.Scope;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The protocols that a node answers, and to whom. */
final class Services {
  private final Map<String, Protocol.Service> byId = new HashMap<>();
  private final Map<String, Predicate<Scope>> audiences = new HashMap<>();

  void add(Protocol protocol, Protocol.Receiver receiver) {
    byId.put(protocol.id(), new Protocol.Service(protocol, receiver));
  }

  void restrict(String id, Predicate<Scope> audience) {
    audiences.put(id, audience);
  }

  Protocol.@Nullable Service find(String id, Scope peer) {
    return audiences.getOrDefault(id, anybody -> true).test(peer) ? byId.get(id) : null;
  }

  List<String> idsFor(Scope peer) {
    return byId.keySet().stream().filter(id -> find(id, peer) != null).toList();
  }
}

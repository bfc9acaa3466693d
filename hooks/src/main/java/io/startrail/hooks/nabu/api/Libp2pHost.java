package io.startrail.hooks.nabu.api;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.Guard;
import io.startrail.hooks.weave.HostApi;
import io.startrail.hooks.weave.Member;
import io.startrail.hooks.weave.Surface;
import java.lang.reflect.Array;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/**
 * The jvm-libp2p host of one Nabu node, which holds its connections, streams and protocols. Each
 * method that adds something to it returns the action that removes it again.
 */
public final class Libp2pHost {
  private final HostApi api;
  private final Converter converter;
  private final Guard guard;
  private final Object host;
  private final PeerId self;

  public Libp2pHost(HostApi api, Converter converter, Guard guard, Object host) {
    this.api = api;
    this.converter = converter;
    this.guard = guard;
    this.host = host;
    self = converter.peer(api.call(Libp2p.HOST_PEER, host));
  }

  public PeerId self() {
    return self;
  }

  /** The addresses that it has bound. */
  public List<Object> listenAddresses() {
    return api.call(Libp2p.HOST_ADDRESSES, host);
  }

  /** The addresses that it was asked to bind. Empty for an application's own kind of host. */
  public List<Object> configuredAddresses() {
    return api.isInstance(Libp2p.HOST_IMPL, host)
        ? api.call(Libp2p.CONFIGURED_ADDRESSES, host)
        : List.of();
  }

  public List<Object> connections() {
    return api.call(Libp2p.CONNECTIONS, api.call(Libp2p.HOST_NETWORK, host));
  }

  public List<Object> streams() {
    return api.call(Libp2p.HOST_STREAMS, host);
  }

  /** Has {@link #streams} hold this stream until it closes, if it does not already. */
  public void listStream(Object stream) {
    if (streams() instanceof CopyOnWriteArrayList<Object> live && live.addIfAbsent(stream)) {
      Futures.whenDone(api.call(Libp2p.CLOSED, stream), () -> live.remove(stream));
    }
  }

  /** The first of its protocol bindings that is of this class. */
  public Optional<Object> protocol(Surface.HostClass type) {
    return api.call(Libp2p.HOST_PROTOCOLS, host).stream()
        .filter(binding -> api.isInstance(type, binding))
        .findFirst();
  }

  /** Dials those of the addresses that Nabu can parse. The call itself may block. */
  public CompletableFuture<Object> connect(PeerId peer, List<Multiaddr> addresses) {
    Object[] noAddresses = (Object[]) Array.newInstance(api.classOf(Libp2p.MULTIADDR), 0);
    return api.call(
        Libp2p.CONNECT,
        api.call(Libp2p.HOST_NETWORK, host),
        converter.nabuPeer(peer),
        converter.nabuAddresses(addresses).toArray(noAddresses));
  }

  public Runnable addProtocol(Object binding) {
    return add(Libp2p.ADD_PROTOCOL, Libp2p.REMOVE_PROTOCOL, binding);
  }

  /** Calls the handler with each new connection, before any of its streams is answered. */
  public Runnable onConnection(Consumer<Object> handler) {
    return add(
        Libp2p.ADD_CONNECTION_HANDLER,
        Libp2p.REMOVE_CONNECTION_HANDLER,
        guarded(Libp2p.HANDLE_CONNECTION, "the connection hook", handler));
  }

  /** Calls the handler with each new stream but those of QUIC, before its protocol is agreed. */
  public Runnable onStream(Consumer<Object> handler) {
    return add(
        Libp2p.ADD_STREAM_VISITOR,
        Libp2p.REMOVE_STREAM_VISITOR,
        guarded(Libp2p.VISIT, "the stream hook", handler));
  }

  private Runnable add(Member<Void> add, Member<Void> remove, Object added) {
    api.call(add, host, added);
    return () -> api.call(remove, host, added);
  }

  private Object guarded(Member<Void> callback, String where, Consumer<Object> handler) {
    return api.implement(
        callback,
        arguments -> {
          guard.run(where, () -> handler.accept(arguments[0]));
          return null;
        });
  }
}

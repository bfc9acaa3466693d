package io.startrail.hooks.nabu;

import io.startrail.bitswap.PeerId;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.Guard;
import io.startrail.hooks.weave.HostApi;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The host's open connections, by peer. Nabu itself keeps only a list. */
final class Peers {
  private final HostApi api;
  private final Names names;
  private final Guard guard;
  private final Object host;
  private final Map<PeerId, List<Link>> links = new ConcurrentHashMap<>();
  private volatile Consumer<PeerId> onDisconnect = peer -> {};

  Peers(HostApi api, Names names, Guard guard, Object host) {
    this.api = api;
    this.names = names;
    this.guard = guard;
    this.host = host;
  }

  /** Returns the way to stop watching. */
  Runnable watch(Consumer<PeerId> onLastClosed) {
    onDisconnect = onLastClosed;
    Object handler =
        api.implement(
            Nabu.HANDLE_CONNECTION,
            arguments -> {
              guard.run("the connection hook", () -> opened(arguments[0]));
              return null;
            });
    api.call(Nabu.ADD_CONNECTION_HANDLER, host, handler);
    api.call(Nabu.CONNECTIONS, api.call(Nabu.HOST_NETWORK, host)).forEach(this::opened);
    return () -> {
      api.call(Nabu.REMOVE_CONNECTION_HANDLER, host, handler);
      onDisconnect = peer -> {};
    };
  }

  List<PeerId> all() {
    return List.copyOf(links.keySet());
  }

  /** Of several connections, the one that the peer opened or wrote on last is likeliest to work. */
  @Nullable Link linkTo(PeerId peer) {
    List<Link> open = links.get(peer);
    return open == null ? null : open.get(0);
  }

  @Nullable Link linkOf(PeerId peer, Object stream) {
    Object connection = api.call(Nabu.STREAM_CONNECTION, stream);
    for (Link link : links.getOrDefault(peer, List.of())) {
      if (link.connection().equals(connection)) {
        return link;
      }
    }
    return null;
  }

  void prefer(PeerId peer, Link link) {
    if (!link.equals(linkTo(peer))) {
      links.computeIfPresent(
          peer, (unused, open) -> open.contains(link) ? inFront(link, open) : open);
    }
  }

  private static List<Link> inFront(Link link, List<Link> open) {
    return Stream.concat(Stream.of(link), open.stream()).distinct().toList();
  }

  private void opened(Object connection) {
    PeerId peer =
        names.peer(api.call(Nabu.SESSION_PEER, api.call(Nabu.CONNECTION_SESSION, connection)));
    Link link = new Link(api, connection);
    links.merge(peer, List.of(link), (open, unused) -> inFront(link, open));
    Futures.whenDone(
        api.call(Nabu.CLOSED, connection),
        () -> guard.run("the disconnect hook", () -> closed(peer, link)));
  }

  private void closed(PeerId peer, Link link) {
    List<Link> left =
        links.computeIfPresent(
            peer,
            (unused, open) -> {
              List<Link> others = open.stream().filter(other -> !other.equals(link)).toList();
              return others.isEmpty() ? null : others;
            });
    if (left == null) {
      onDisconnect.accept(peer);
    }
  }
}

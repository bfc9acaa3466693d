package io.startrail.hooks.nabu;

import io.startrail.hooks.weave.HostApi;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One of the host's connections, and what the binding has learnt on it. */
final class Link {
  private final Object connection;
  private final @Nullable InetAddress address;
  private @Nullable Sender sender;
  private volatile @Nullable Object returnStream;
  private volatile long repliedAt = System.nanoTime();

  Link(HostApi api, Object connection) {
    this.connection = connection;
    this.address = ipOf(api.call(Nabu.CONNECTION_ADDRESS, connection).toString());
  }

  Object connection() {
    return connection;
  }

  @Nullable InetAddress address() {
    return address;
  }

  synchronized Sender sender(Function<Link, Sender> create) {
    if (sender == null) {
      sender = create.apply(this);
    }
    return sender;
  }

  /** A stream of the peer's on which it reads replies, as only Nabu does. */
  @Nullable Object returnStream() {
    return returnStream;
  }

  void readsRepliesOn(Object stream) {
    returnStream = stream;
  }

  /** When the peer last wrote on a stream that this side opened. */
  long repliedAt() {
    return repliedAt;
  }

  void replied() {
    repliedAt = System.nanoTime();
  }

  private static boolean startsWithIp(String multiaddr) {
    return multiaddr.startsWith("/ip4/") || multiaddr.startsWith("/ip6/");
  }

  // The text is a literal, so nothing is looked up.
  private static @Nullable InetAddress ipOf(String multiaddr) {
    try {
      return startsWithIp(multiaddr)
          ? InetAddress.getAllByName(multiaddr.split("/", -1)[2])[0]
          : null;
    } catch (UnknownHostException e) {
      return null;
    }
  }
}

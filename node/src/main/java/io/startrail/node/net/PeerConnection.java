package io.startrail.node.net;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Loop;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Endpoint;
import io.startrail.node.transport.api.Stream;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A transport's {@link Connection}, with the rules that hold on every transport: which protocols
 * its peer is served, how many streams it may have, and when an unused stream is reset. It also
 * notes what the connection was last used for, which {@link Trimmer} goes by.
 */
final class PeerConnection {
  static final int MAX_STREAMS_EACH_WAY = 256;

  /** Long before any node's clock starts, and safe to subtract. */
  private static final long NEVER = Long.MIN_VALUE / 2;

  /** How long a peer may leave a stream open and silent after this node has finished with it. */
  private static final Duration LINGER = Duration.ofSeconds(30);

  private final Loop loop;
  private final Connection connection;
  private final Scope scope;
  private final ServedProtocols protocols;
  private final StreamMemory memory;
  private final Set<MessageStream> streams = new LinkedHashSet<>();
  private int inboundStreams;
  private long lastActive;
  private long lastBlocks = NEVER;
  private long lastWants = NEVER;

  /** Starts to accept the connection's streams. */
  PeerConnection(Loop loop, Connection connection, ServedProtocols protocols, StreamMemory memory) {
    this.loop = loop;
    this.connection = connection;
    this.scope = connection.remote().scope();
    this.protocols = protocols;
    this.memory = memory;
    this.lastActive = loop.now();
    connection.acceptStreams(this::accept);
  }

  PeerId peer() {
    return connection.peer();
  }

  Endpoint remote() {
    return connection.remote();
  }

  boolean wasDialed() {
    return connection.wasDialed();
  }

  void close() {
    connection.close();
  }

  /** Null unless the protocol is served to a peer of this scope, on this kind of connection. */
  ServedProtocols.@Nullable Entry served(String protocolId) {
    return remote().isRelayed() && !protocols.isAllowedRelayed(protocolId)
        ? null
        : protocols.find(protocolId, scope);
  }

  MessageStream open(Protocol protocol, Protocol.Receiver receiver) throws IOException {
    if (streams.size() - inboundStreams >= MAX_STREAMS_EACH_WAY) {
      resetIdlest(false);
    }
    MessageStream stream = add(connection.openStream(), false);
    stream.propose(protocol, receiver);
    return stream;
  }

  private void accept(Stream raw) {
    if (inboundStreams >= MAX_STREAMS_EACH_WAY) {
      resetIdlest(true);
    }
    add(raw, true).answer();
  }

  private MessageStream add(Stream raw, boolean inbound) {
    MessageStream stream = new MessageStream(this, raw, inbound);
    streams.add(stream);
    inboundStreams += inbound ? 1 : 0;
    onActivity(stream);
    return stream;
  }

  /** Nabu never closes its streams, so refusing the new stream would lock it out for good. */
  private void resetIdlest(boolean inbound) {
    streams.stream()
        .filter(stream -> stream.isInbound() == inbound)
        .min(Comparator.comparingLong(stream -> stream.lastActive))
        .ifPresent(stream -> stream.reset("the connection has too many streams"));
  }

  void resetUnusedStreams() {
    for (MessageStream stream : List.copyOf(streams)) {
      if (stream.awaitsOnlyThePeer() && loop.elapsed(stream.lastActive, LINGER)) {
        stream.reset("the peer left the stream open");
      } else if (stream.isNoLongerServed()) {
        stream.reset("the protocol is no longer served");
      }
    }
  }

  void forget(MessageStream stream) {
    memory.update(stream, 0);
    if (streams.remove(stream) && stream.isInbound()) {
      inboundStreams--;
    }
  }

  /** The stream has read bytes, and so may have taken the node over its memory limit. */
  void onInput(MessageStream stream) {
    onActivity(stream);
    memory.enforceLimit();
  }

  void onActivity(MessageStream stream) {
    lastActive = loop.now();
    stream.lastActive = lastActive;
    if (stream.carriesBlocks()) {
      lastBlocks = lastActive;
    }
    memory.update(stream, stream.heldBytes());
  }

  void noteWants() {
    lastWants = loop.now();
  }

  long lastActive() {
    return lastActive;
  }

  boolean movedBlocksWithin(Duration span) {
    return !loop.elapsed(lastBlocks, span);
  }

  boolean broughtWantsWithin(Duration span) {
    return !loop.elapsed(lastWants, span);
  }

  int streamCount() {
    return streams.size();
  }
}

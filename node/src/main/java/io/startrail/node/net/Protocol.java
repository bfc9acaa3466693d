package io.startrail.node.net;

import io.startrail.wire.Framing;
import java.util.function.Supplier;

/** A libp2p protocol's ID, and how a stream of it is cut into messages. */
public record Protocol(String id, Supplier<Framing> framing) {
  /** A protocol in which each message follows its length, as a varint. */
  public static Protocol prefixed(String id, int maxMessageBytes) {
    return new Protocol(id, () -> Framing.prefixed(maxMessageBytes));
  }

  /** Takes a stream's messages. Throwing a MalformedException resets the stream. */
  public interface Receiver {
    void onMessage(MessageStream stream, byte[] message);

    /** The peer has opened a stream for this protocol. */
    default void onAccepted(MessageStream stream) {}
  }
}

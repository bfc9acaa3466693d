package io.startrail.node.net;

import io.startrail.node.wire.Framing;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A stream protocol's name, and how its bytes are cut into frames. */
public record Protocol(String id, Supplier<Framing> framing) {
  public static Protocol prefixed(String id, int maxFrameBytes) {
    return new Protocol(id, () -> Framing.prefixed(maxFrameBytes));
  }

  /** Takes a stream's frames. Throwing a MalformedException resets the stream. */
  public interface Receiver {
    void onFrame(Stream stream, byte[] frame);

    /** The peer has opened a stream for this protocol. */
    default void onAccepted(Stream stream) {}
  }

  /** What one peer may open streams for. */
  interface Offer {
    @Nullable Service find(String id);
  }

  record Service(Protocol protocol, Receiver receiver) {}
}

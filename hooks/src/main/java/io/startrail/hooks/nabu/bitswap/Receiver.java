package io.startrail.hooks.nabu.bitswap;

import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.nabu.api.NodeContext;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Has Nabu handle each piece that the hook leaves of a message. What Nabu throws passes through.
 */
public final class Receiver {
  private static final ThreadLocal<@Nullable Object> PIECE = new ThreadLocal<>();

  private final NodeContext node;
  private final Object engine;
  private final BitswapHook hook;

  public Receiver(NodeContext node, Object engine, BitswapHook hook) {
    this.node = node;
    this.engine = engine;
    this.hook = hook;
  }

  /** From a message, its stream and a counter to the same for Nabu. Null if nothing is left. */
  @SuppressWarnings("ReferenceEquality") // An equal message from a peer is another message.
  public Object @Nullable [] receive(Object[] arguments) {
    Object message = arguments[0];
    Object stream = arguments[1];
    Optional<List<Object>> pieces =
        message == PIECE.get()
            ? Optional.empty()
            : node.guard()
                .get("the Bitswap hook", Optional.empty(), () -> hook.apply(message, stream));
    if (pieces.isEmpty()) {
      return arguments;
    }
    for (Object piece : pieces.get()) {
      PIECE.set(piece);
      try {
        node.api().call(Nabu.RECEIVE_MESSAGE, engine, piece, stream, arguments[2]);
      } finally {
        PIECE.remove();
      }
    }
    return null;
  }
}

package io.startrail.hooks.nabu;

import static net.bytebuddy.implementation.bytecode.assign.Assigner.Typing.DYNAMIC;

import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.weave.Slot;
import io.startrail.hooks.weave.Weave;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import net.bytebuddy.asm.Advice;
import org.jspecify.annotations.Nullable;

/** The code that is copied into Nabu. */
@SuppressWarnings("UnusedVariable") // Assigning to a parameter sets the woven method's.
final class NabuAdvice {
  private static final String DHT_FIELD = "startrail$dht";
  private static final String BITSWAP_FIELD = "startrail$bitswap";
  private static final String STREAM_FIELD = "startrail$stream";

  /** From the arguments of a call to those that Nabu's method gets. */
  static final Slot<UnaryOperator<Object[]>> DHT = new Slot<>(DHT_FIELD, UnaryOperator.class);

  /** From a message and its stream to the messages that Nabu handles, if they differ. */
  static final Slot<BiFunction<Object, Object, Optional<List<Object>>>> BITSWAP =
      new Slot<>(BITSWAP_FIELD, BiFunction.class);

  static final Slot<Consumer<Object>> STREAM = new Slot<>(STREAM_FIELD, Consumer.class);

  static final List<Weave> WEAVES =
      List.of(
          Weave.announcing(Nabu.BUILD_STORE),
          Weave.announcing(Nabu.IPFS.start()),
          Weave.stopping(Nabu.IPFS.stop()),
          Weave.announcing(Nabu.PEER.start()),
          Weave.stopping(Nabu.PEER.stop()),
          new Weave(Nabu.RECEIVE_REQUEST, ReplaceArguments.class, DHT),
          new Weave(Nabu.PROVIDE_BLOCK, ReplaceArguments.class, DHT),
          new Weave(Nabu.RECEIVE_MESSAGE, ReceiveMessage.class, BITSWAP),
          new Weave(Nabu.ON_START_RESPONDER, OnStartResponder.class, STREAM));

  private NabuAdvice() {}

  static final class ReplaceArguments {
    private ReplaceArguments() {}

    @Advice.OnMethodEnter(suppress = Throwable.class)
    static void enter(
        @Advice.FieldValue(DHT_FIELD) @Nullable UnaryOperator<Object[]> hook,
        @Advice.AllArguments(readOnly = false, typing = DYNAMIC) Object[] arguments) {
      if (hook != null) {
        arguments = hook.apply(arguments);
      }
    }
  }

  /** Runs the method once for each piece, so that what Nabu throws stays Nabu's to handle. */
  static final class ReceiveMessage {
    private ReceiveMessage() {}

    @Advice.OnMethodEnter(suppress = Throwable.class, skipOn = Advice.OnNonDefaultValue.class)
    static boolean skip(
        @Advice.FieldValue(BITSWAP_FIELD)
            @Nullable BiFunction<Object, Object, Optional<List<Object>>> hook,
        @Advice.Argument(value = 0, readOnly = false, typing = DYNAMIC) Object message,
        @Advice.Argument(1) Object stream,
        @Advice.Local("pieces") @Nullable Iterator<Object> pieces) {
      Optional<List<Object>> changed =
          hook == null ? Optional.empty() : hook.apply(message, stream);
      if (changed.isEmpty()) {
        return false;
      }
      pieces = changed.get().iterator();
      if (!pieces.hasNext()) {
        return true;
      }
      message = pieces.next();
      return false;
    }

    @Advice.OnMethodExit(repeatOn = Advice.OnNonDefaultValue.class, backupArguments = false)
    static boolean repeat(
        @Advice.Argument(value = 0, readOnly = false, typing = DYNAMIC) Object message,
        @Advice.Local("pieces") @Nullable Iterator<Object> pieces) {
      if (pieces == null || !pieces.hasNext()) {
        return false;
      }
      message = pieces.next();
      return true;
    }
  }

  static final class OnStartResponder {
    private OnStartResponder() {}

    @Advice.OnMethodEnter(suppress = Throwable.class)
    static void enter(
        @Advice.FieldValue(STREAM_FIELD) @Nullable Consumer<Object> hook,
        @Advice.Argument(0) Object stream) {
      if (hook != null) {
        hook.accept(stream);
      }
    }
  }
}

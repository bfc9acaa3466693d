package io.startrail.hooks.nabu;

import static net.bytebuddy.implementation.bytecode.assign.Assigner.Typing.DYNAMIC;

import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.weave.FromSlot;
import io.startrail.hooks.weave.Slot;
import io.startrail.hooks.weave.Weave;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import net.bytebuddy.asm.Advice;
import org.jspecify.annotations.Nullable;

/**
 * Every hook on Nabu, as the advice that is copied into Nabu's methods. To add one:
 *
 * <ol>
 *   <li>Declare the method in {@link Nabu}, so that it is checked before anything is woven. If its
 *       class has no hook yet, name that in {@link NabuBinding#wovenClasses} too.
 *   <li>Write a slot and an advice class here, and list them in {@link #WEAVES}. Advice may name
 *       only the JDK's types, since Nabu's class loader may not see ours.
 *   <li>Fill the slot in {@link NabuNode}, with a handler that runs inside the guard.
 * </ol>
 *
 * <p>A slot is a field of one object, so {@link NabuNode} must be able to reach that object. A Nabu
 * that lacks the method is left without the agent. An event that is new to the cache also needs a
 * default method in {@code Tap}, which {@code Gate} and the agent's {@code SwitchableTap} override.
 */
@SuppressWarnings("UnusedVariable") // Assigning to a parameter sets the woven method's argument.
final class NabuAdvice {
  static final Slot<BinaryOperator<Object>> DHT_REQUEST =
      new Slot<>("startrail$request", BinaryOperator.class);
  static final Slot<BinaryOperator<Object>> DHT_STREAM =
      new Slot<>("startrail$stream", BinaryOperator.class);
  static final Slot<UnaryOperator<Object>> PROVIDED_KEY =
      new Slot<>("startrail$key", UnaryOperator.class);
  static final Slot<UnaryOperator<Object>> PROVIDER_RECORD =
      new Slot<>("startrail$record", UnaryOperator.class);
  static final Slot<BiFunction<Object, Object, List<Object>>> BITSWAP_MESSAGE =
      new Slot<>("startrail$message", BiFunction.class);
  static final Slot<Consumer<Object>> BITSWAP_STREAM =
      new Slot<>("startrail$stream", Consumer.class);

  static final List<Weave> WEAVES =
      List.of(
          Weave.announcing(Nabu.BUILD_STORE),
          Weave.announcing(Nabu.IPFS.start()),
          Weave.stopping(Nabu.IPFS.stop()),
          Weave.announcing(Nabu.PEER.start()),
          Weave.stopping(Nabu.PEER.stop()),
          new Weave(Nabu.RECEIVE_REQUEST, DhtRequest.class, DHT_REQUEST),
          new Weave(Nabu.RECEIVE_REQUEST, DhtStream.class, DHT_STREAM),
          new Weave(Nabu.PROVIDE_BLOCK, ProvidedKey.class, PROVIDED_KEY),
          new Weave(Nabu.PROVIDE_BLOCK, ProviderRecord.class, PROVIDER_RECORD),
          new Weave(Nabu.RECEIVE_MESSAGE, BitswapMessage.class, BITSWAP_MESSAGE),
          new Weave(Nabu.ON_START_RESPONDER, BitswapStream.class, BITSWAP_STREAM));

  private NabuAdvice() {}

  /** Lets the agent see a DHT request, and add peers to it. */
  static final class DhtRequest {
    private DhtRequest() {}

    @Advice.OnMethodEnter(suppress = Throwable.class)
    static void enter(
        @FromSlot @Nullable BinaryOperator<Object> handler,
        @Advice.Argument(value = 0, readOnly = false, typing = DYNAMIC) Object request,
        @Advice.Argument(2) Object stream) {
      if (handler != null) {
        request = handler.apply(request, stream);
      }
    }
  }

  /** Lets the agent wrap the stream on which Nabu answers a DHT request. */
  static final class DhtStream {
    private DhtStream() {}

    @Advice.OnMethodEnter(suppress = Throwable.class)
    static void enter(
        @FromSlot @Nullable BinaryOperator<Object> handler,
        @Advice.Argument(0) Object request,
        @Advice.Argument(value = 2, readOnly = false, typing = DYNAMIC) Object stream) {
      if (handler != null) {
        stream = handler.apply(request, stream);
      }
    }
  }

  /** Lets the agent replace the key under which Nabu provides one of its own blocks. */
  static final class ProvidedKey {
    private ProvidedKey() {}

    @Advice.OnMethodEnter(suppress = Throwable.class)
    static void enter(
        @FromSlot @Nullable UnaryOperator<Object> handler,
        @Advice.Argument(value = 0, readOnly = false, typing = DYNAMIC) Object key) {
      if (handler != null) {
        key = handler.apply(key);
      }
    }
  }

  /** Lets the agent replace the addresses that Nabu gives when it provides a block. */
  static final class ProviderRecord {
    private ProviderRecord() {}

    @Advice.OnMethodEnter(suppress = Throwable.class)
    static void enter(
        @FromSlot @Nullable UnaryOperator<Object> handler,
        @Advice.Argument(value = 2, readOnly = false, typing = DYNAMIC) Object record) {
      if (handler != null) {
        record = handler.apply(record);
      }
    }
  }

  /**
   * Lets the agent replace a Bitswap message by any number of messages. Nabu's method is skipped if
   * there is none, and else runs once for each. What it throws ends the loop and reaches its
   * caller.
   */
  static final class BitswapMessage {
    private BitswapMessage() {}

    @Advice.OnMethodEnter(suppress = Throwable.class, skipOn = Advice.OnNonDefaultValue.class)
    static boolean skip(
        @FromSlot @Nullable BiFunction<Object, Object, List<Object>> handler,
        @Advice.Argument(value = 0, readOnly = false, typing = DYNAMIC) Object message,
        @Advice.Argument(1) Object stream,
        @Advice.Local("remaining") Iterator<Object> remaining) {
      if (handler != null) {
        remaining = handler.apply(message, stream).iterator();
        if (!remaining.hasNext()) {
          return true;
        }
        message = remaining.next();
      }
      return false;
    }

    @Advice.OnMethodExit(suppress = Throwable.class, repeatOn = Advice.OnNonDefaultValue.class)
    static boolean repeat(
        @Advice.Argument(value = 0, readOnly = false, typing = DYNAMIC) Object message,
        @Advice.Local("remaining") @Nullable Iterator<Object> remaining) {
      if (remaining == null || !remaining.hasNext()) {
        return false;
      }
      message = remaining.next();
      return true;
    }
  }

  /** Tells the agent that a peer has opened a Bitswap stream. */
  static final class BitswapStream {
    private BitswapStream() {}

    @Advice.OnMethodEnter(suppress = Throwable.class)
    static void enter(
        @FromSlot @Nullable Consumer<Object> handler, @Advice.Argument(0) Object stream) {
      if (handler != null) {
        handler.accept(stream);
      }
    }
  }
}

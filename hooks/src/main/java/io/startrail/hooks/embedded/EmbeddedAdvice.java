package io.startrail.hooks.embedded;

import io.startrail.hooks.weave.Slot;
import io.startrail.hooks.weave.Weave;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import net.bytebuddy.asm.Advice;
import org.jspecify.annotations.Nullable;

/** The code that is copied into the embedded node. */
final class EmbeddedAdvice {
  private static final String DEMAND_FIELD = "startrail$demand";
  private static final String PROVIDES_FIELD = "startrail$provides";
  private static final String OTHERS_FIELD = "startrail$others";
  private static final String READ_FIELD = "startrail$read";
  private static final String BITSWAP_FIELD = "startrail$bitswap";
  private static final String DISCONNECT_FIELD = "startrail$disconnect";

  static final Slot<BiConsumer<byte[], byte[]>> DEMAND = new Slot<>(DEMAND_FIELD, BiConsumer.class);
  static final Slot<Predicate<byte[]>> PROVIDES = new Slot<>(PROVIDES_FIELD, Predicate.class);
  static final Slot<Function<byte[], List<Map.Entry<byte[], List<String>>>>> OTHERS =
      new Slot<>(OTHERS_FIELD, Function.class);

  /** From a CID and the node's own read of it to a read that falls back on the cache. */
  static final Slot<
          BiFunction<
              byte[], CompletableFuture<Optional<byte[]>>, CompletableFuture<Optional<byte[]>>>>
      READ = new Slot<>(READ_FIELD, BiFunction.class);

  /** From a peer and its frame to the host's share of the frame, which is empty for none. */
  static final Slot<BiFunction<byte[], byte[], byte[]>> BITSWAP =
      new Slot<>(BITSWAP_FIELD, BiFunction.class);

  static final Slot<Consumer<byte[]>> DISCONNECT = new Slot<>(DISCONNECT_FIELD, Consumer.class);

  static final List<Weave> WEAVES =
      List.of(
          Weave.announcing(Switchboard.START),
          Weave.stopping(Switchboard.STOP),
          new Weave(Switchboard.ON_LOOKUP, OnLookup.class, DEMAND),
          new Weave(Switchboard.PROVIDES_ITSELF, ProvidesItself.class, PROVIDES),
          new Weave(Switchboard.OTHER_PROVIDERS, OtherProviders.class, OTHERS),
          new Weave(Switchboard.READ_LOCAL, ReadLocal.class, READ),
          new Weave(Switchboard.ON_BITSWAP, OnBitswap.class, BITSWAP),
          new Weave(Switchboard.ON_DISCONNECT, OnDisconnect.class, DISCONNECT));

  private EmbeddedAdvice() {}

  static final class OnLookup {
    private OnLookup() {}

    @Advice.OnMethodEnter(suppress = Throwable.class)
    static void enter(
        @Advice.FieldValue(DEMAND_FIELD) @Nullable BiConsumer<byte[], byte[]> hook,
        @Advice.Argument(0) byte[] peer,
        @Advice.Argument(1) byte[] key) {
      if (hook != null) {
        hook.accept(peer, key);
      }
    }
  }

  static final class ProvidesItself {
    private ProvidesItself() {}

    @SuppressWarnings("UnusedVariable") // Assigning it sets the woven method's result.
    @Advice.OnMethodExit(suppress = Throwable.class)
    static void exit(
        @Advice.FieldValue(PROVIDES_FIELD) @Nullable Predicate<byte[]> hook,
        @Advice.Argument(0) byte[] key,
        @Advice.Return(readOnly = false) boolean provides) {
      if (!provides && hook != null) {
        provides = hook.test(key);
      }
    }
  }

  static final class OtherProviders {
    private OtherProviders() {}

    @SuppressWarnings("UnusedVariable") // Assigning it sets the woven method's result.
    @Advice.OnMethodExit(suppress = Throwable.class)
    static void exit(
        @Advice.FieldValue(OTHERS_FIELD)
            @Nullable Function<byte[], List<Map.Entry<byte[], List<String>>>> hook,
        @Advice.Argument(0) byte[] key,
        @Advice.Return(readOnly = false) List<Map.Entry<byte[], List<String>>> others) {
      if (hook != null) {
        others = hook.apply(key);
      }
    }
  }

  static final class ReadLocal {
    private ReadLocal() {}

    @SuppressWarnings("UnusedVariable") // Assigning it sets the woven method's result.
    @Advice.OnMethodExit(suppress = Throwable.class)
    static void exit(
        @Advice.FieldValue(READ_FIELD)
            @Nullable
                BiFunction<
                    byte[],
                    CompletableFuture<Optional<byte[]>>,
                    CompletableFuture<Optional<byte[]>>>
                hook,
        @Advice.Argument(0) byte[] cid,
        @Advice.Return(readOnly = false) CompletableFuture<Optional<byte[]>> read) {
      if (hook != null) {
        read = hook.apply(cid, read);
      }
    }
  }

  static final class OnBitswap {
    private OnBitswap() {}

    @Advice.OnMethodEnter(suppress = Throwable.class, skipOn = Advice.OnNonDefaultValue.class)
    static boolean skip(
        @Advice.FieldValue(BITSWAP_FIELD) @Nullable BiFunction<byte[], byte[], byte[]> hook,
        @Advice.Argument(0) byte[] peer,
        @Advice.Argument(value = 1, readOnly = false) byte[] frame) {
      if (hook == null || frame.length == 0) {
        return false;
      }
      frame = hook.apply(peer, frame);
      return frame.length == 0;
    }
  }

  static final class OnDisconnect {
    private OnDisconnect() {}

    @Advice.OnMethodEnter(suppress = Throwable.class)
    static void enter(
        @Advice.FieldValue(DISCONNECT_FIELD) @Nullable Consumer<byte[]> hook,
        @Advice.Argument(0) byte[] peer) {
      if (hook != null) {
        hook.accept(peer);
      }
    }
  }
}

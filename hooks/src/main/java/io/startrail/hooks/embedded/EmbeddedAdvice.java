package io.startrail.hooks.embedded;

import io.startrail.hooks.weave.FromSlot;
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

/**
 * Every hook on the embedded node, as the advice that is copied into its methods. To add one,
 * declare the method in {@link EmbeddedSurface}, list its slot and advice in {@link #WEAVES}, and
 * fill the slot in {@link EmbeddedBinding#announced}.
 */
@SuppressWarnings("UnusedVariable") // Assigning to a parameter sets the woven method's result.
final class EmbeddedAdvice {

  static final Slot<BiConsumer<byte[], byte[]>> DEMAND =
      new Slot<>("startrail$demand", BiConsumer.class);
  static final Slot<Predicate<byte[]>> PROVIDES = new Slot<>("startrail$provides", Predicate.class);
  static final Slot<Function<byte[], List<Map.Entry<byte[], List<String>>>>> OTHERS =
      new Slot<>("startrail$others", Function.class);

  /** From a CID and the node's own read of it to a read that falls back on the cache. */
  static final Slot<
          BiFunction<
              byte[], CompletableFuture<Optional<byte[]>>, CompletableFuture<Optional<byte[]>>>>
      READ = new Slot<>("startrail$read", BiFunction.class);

  /** From a peer and its frame to the host's share of the frame, which is empty for none. */
  static final Slot<BiFunction<byte[], byte[], byte[]>> BITSWAP =
      new Slot<>("startrail$bitswap", BiFunction.class);

  static final Slot<Consumer<byte[]>> DISCONNECT =
      new Slot<>("startrail$disconnect", Consumer.class);

  static final List<Weave> WEAVES =
      List.of(
          Weave.announcing(EmbeddedSurface.START),
          Weave.stopping(EmbeddedSurface.STOP),
          new Weave(EmbeddedSurface.ON_LOOKUP, OnLookup.class, DEMAND),
          new Weave(EmbeddedSurface.PROVIDES_ITSELF, ProvidesItself.class, PROVIDES),
          new Weave(EmbeddedSurface.OTHER_PROVIDERS, OtherProviders.class, OTHERS),
          new Weave(EmbeddedSurface.READ_LOCAL, ReadLocal.class, READ),
          new Weave(EmbeddedSurface.ON_BITSWAP, OnBitswap.class, BITSWAP),
          new Weave(EmbeddedSurface.ON_DISCONNECT, OnDisconnect.class, DISCONNECT));

  private EmbeddedAdvice() {}

  static final class OnLookup {
    private OnLookup() {}

    @Advice.OnMethodEnter(suppress = Throwable.class)
    static void enter(
        @FromSlot @Nullable BiConsumer<byte[], byte[]> handler,
        @Advice.Argument(0) byte[] peer,
        @Advice.Argument(1) byte[] key) {
      if (handler != null) {
        handler.accept(peer, key);
      }
    }
  }

  static final class ProvidesItself {
    private ProvidesItself() {}

    @Advice.OnMethodExit(suppress = Throwable.class)
    static void exit(
        @FromSlot @Nullable Predicate<byte[]> handler,
        @Advice.Argument(0) byte[] key,
        @Advice.Return(readOnly = false) boolean provides) {
      if (!provides && handler != null) {
        provides = handler.test(key);
      }
    }
  }

  static final class OtherProviders {
    private OtherProviders() {}

    @Advice.OnMethodExit(suppress = Throwable.class)
    static void exit(
        @FromSlot @Nullable Function<byte[], List<Map.Entry<byte[], List<String>>>> handler,
        @Advice.Argument(0) byte[] key,
        @Advice.Return(readOnly = false) List<Map.Entry<byte[], List<String>>> others) {
      if (handler != null) {
        others = handler.apply(key);
      }
    }
  }

  static final class ReadLocal {
    private ReadLocal() {}

    @Advice.OnMethodExit(suppress = Throwable.class)
    static void exit(
        @FromSlot
            @Nullable
                BiFunction<
                    byte[],
                    CompletableFuture<Optional<byte[]>>,
                    CompletableFuture<Optional<byte[]>>>
                handler,
        @Advice.Argument(0) byte[] cid,
        @Advice.Return(readOnly = false) CompletableFuture<Optional<byte[]>> read) {
      if (handler != null) {
        read = handler.apply(cid, read);
      }
    }
  }

  static final class OnBitswap {
    private OnBitswap() {}

    @Advice.OnMethodEnter(suppress = Throwable.class, skipOn = Advice.OnNonDefaultValue.class)
    static boolean skip(
        @FromSlot @Nullable BiFunction<byte[], byte[], byte[]> handler,
        @Advice.Argument(0) byte[] peer,
        @Advice.Argument(value = 1, readOnly = false) byte[] frame) {
      if (handler == null || frame.length == 0) {
        return false;
      }
      frame = handler.apply(peer, frame);
      return frame.length == 0;
    }
  }

  static final class OnDisconnect {
    private OnDisconnect() {}

    @Advice.OnMethodEnter(suppress = Throwable.class)
    static void enter(
        @FromSlot @Nullable Consumer<byte[]> handler, @Advice.Argument(0) byte[] peer) {
      if (handler != null) {
        handler.accept(peer);
      }
    }
  }
}

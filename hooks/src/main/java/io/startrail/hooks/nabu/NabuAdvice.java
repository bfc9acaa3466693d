package io.startrail.hooks.nabu;

import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.weave.Slot;
import io.startrail.hooks.weave.Weave;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Where Nabu calls the agent. */
final class NabuAdvice {
  static final Slot<Function<Object[], Object @Nullable []>> DHT =
      new Slot<>("startrail$dht", Function.class);
  static final Slot<Function<Object[], Object @Nullable []>> BITSWAP =
      new Slot<>("startrail$bitswap", Function.class);
  static final Slot<Function<Object[], Object @Nullable []>> STREAM =
      new Slot<>("startrail$stream", Function.class);

  static final List<Weave> WEAVES =
      List.of(
          Weave.announcing(Nabu.BUILD_STORE),
          Weave.announcing(Nabu.IPFS.start()),
          Weave.stopping(Nabu.IPFS.stop()),
          Weave.announcing(Nabu.PEER.start()),
          Weave.stopping(Nabu.PEER.stop()),
          Weave.intercepting(Nabu.RECEIVE_REQUEST, DHT),
          Weave.intercepting(Nabu.PROVIDE_BLOCK, DHT),
          Weave.intercepting(Nabu.RECEIVE_MESSAGE, BITSWAP),
          Weave.intercepting(Nabu.ON_START_RESPONDER, STREAM));

  private NabuAdvice() {}
}

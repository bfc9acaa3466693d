package io.startrail.retrieval;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.dag.CarReader;
import io.startrail.dag.WrongBytesException;
import io.startrail.names.Name;
import io.startrail.retrieval.client.ScopedUrl;
import io.startrail.retrieval.client.StatusException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * The calls to gateways and routers. None blocks, callbacks come on any thread, and cancelling a
 * result ends its request. A failure's message says what the server did, in words for the operator.
 * {@link StatusException} and {@link WrongBytesException} are the ones to tell apart.
 */
public interface Retrieval {
  /** Takes a CAR's blocks, in their order. */
  @FunctionalInterface
  interface BlockSink {
    /** The server is made to wait until the result is done. */
    CompletableFuture<?> take(List<CarReader.Section> blocks);
  }

  /** The bytes have been hashed, and match the CID. */
  CompletableFuture<byte[]> block(ScopedUrl gateway, Cid cid);

  /**
   * Asks for a block and all below it, parents first. Each block matches its CID. Whether it is one
   * that was asked for, and when there have been too many, is for the sink's owner to say.
   */
  CompletableFuture<?> car(ScopedUrl gateway, Cid root, BlockSink sink);

  /** Tells of up to {@code limit} providers, each as soon as the router has named it. */
  CompletableFuture<?> providers(
      ScopedUrl router, Multihash key, int limit, Consumer<RoutedProvider> onFound);

  /** The router's record of the name, not yet verified, or none. */
  CompletableFuture<List<byte[]>> ipnsRecords(ScopedUrl router, Name.Key name);
}

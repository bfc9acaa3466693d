package io.startrail.kademlia;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.common.Futures;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Gets provider keys past Helia's servers. A key is a bare multihash, but Helia reads it as a CID,
 * and resets the stream if it is none. Only SHA2-256 passes, since that is also a CIDv0. Helia
 * files a record under the CID's multihash, so a key that it has refused is sent again in a CID. A
 * reader that asks Helia only with the bare key still does not find such a record.
 */
final class CidKeys {
  private static final long SHA2_256 = 0x12;

  private CidKeys() {}

  static boolean passesAsCid(Multihash key) {
    return key.code() == SHA2_256;
  }

  static byte[] forRecord(Multihash key) {
    return Cid.v1(Cid.RAW, key).toBytes();
  }

  /**
   * Has another codec than {@link #forRecord}. Kubo takes any bytes for a key, so it would find the
   * record under the same CID, although no reader ever looks there.
   */
  static DhtMessage lookup(Multihash key) {
    return DhtMessage.request(DhtMessage.GET_PROVIDERS, Cid.v1(Cid.DAG_PB, key).toBytes());
  }

  /** Gives a server's reply to a request, in a roundabout way if it refuses the key. */
  static CompletableFuture<DhtMessage> ask(
      DhtMessage request, Function<DhtMessage, CompletableFuture<DhtMessage>> server) {
    CompletableFuture<DhtMessage> reply = server.apply(request);
    if (request.type() != DhtMessage.GET_PROVIDERS) {
      return reply;
    }
    try {
      Multihash key = Multihash.decode(request.key());
      return passesAsCid(key) ? reply : ifRefused(reply, () -> askByCid(key, server));
    } catch (MalformedException noMultihash) {
      return reply;
    }
  }

  /** The reply for a CID names the servers near that CID, so the next ones are asked for apart. */
  private static CompletableFuture<DhtMessage> askByCid(
      Multihash key, Function<DhtMessage, CompletableFuture<DhtMessage>> server) {
    byte[] bare = key.toBytes();
    return Futures.then(
        server.apply(lookup(key)),
        found ->
            Futures.then(
                server.apply(DhtMessage.request(DhtMessage.FIND_NODE, bare)),
                near ->
                    completedFuture(
                        new DhtMessage(
                            DhtMessage.GET_PROVIDERS, bare, near.closer(), found.providers()))));
  }

  /** Tries the second way if the first fails, unless it was cancelled or met only silence. */
  static <T> CompletableFuture<T> ifRefused(
      CompletableFuture<T> first, Supplier<CompletableFuture<T>> second) {
    CompletableFuture<T> result = new CompletableFuture<>();
    Futures.when(
        first,
        result::complete,
        failure -> {
          CompletableFuture<T> next =
              result.isDone() || failure instanceof TimeoutException
                  ? failedFuture(failure)
                  : second.get();
          Futures.forward(next, result);
          Futures.cancelWith(result, next);
        });
    Futures.cancelWith(result, first);
    return result;
  }
}

package io.startrail.http;

import java.time.Duration;

/**
 * What clients may take from a server.
 *
 * @param capacity until {@link Server#use} gives another
 * @param heldBytes the memory of all responses in progress. Above half of it, a piece that can be
 *     made again is dropped while its client stalls. Above all of it, the client that has stalled
 *     longest is disconnected.
 * @param clientWait the time for a client to send a request's head, and to send or take each 128
 *     KiB of a body
 * @param handlerWait the time for the handler to give a response, and each piece of its body. It
 *     begins anew with each piece of the request's body
 */
public record Limits(
    int threads, Capacity capacity, long heldBytes, Duration clientWait, Duration handlerWait) {
  /** For the request line, and again for the headers. */
  public static final int HEAD_BYTES = 16 << 10;

  /** For a small server, which has a turn for each connection and trusts no other machine. */
  public Limits(
      int threads,
      int connections,
      int perAddress,
      long heldBytes,
      Duration clientWait,
      Duration handlerWait) {
    this(
        threads,
        new Capacity(connections, perAddress, connections, perAddress, handlerWait, any -> false),
        heldBytes,
        clientWait,
        handlerWait);
  }
}

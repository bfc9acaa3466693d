package io.startrail.http;

import java.time.Duration;

/**
 * What clients may take from a server.
 *
 * @param connections at this many, the one that has been idle longest is closed to admit a new one.
 *     If none is idle, the new one gets 503.
 * @param connectionsPerAddress the same for one IPv4 address or IPv6 /64, with 429. The server's
 *     own address is exempt, since a reverse proxy connects for many clients.
 * @param heldBytes the memory of all responses in progress. Above half of it, a piece that can be
 *     made again is dropped while its client stalls. Above all of it, the client that has stalled
 *     longest is disconnected.
 * @param clientWait the time for a client to send a request's head, and to take each 128 KiB
 * @param handlerWait the time for the handler to give a response, and each piece of its body
 */
public record Limits(
    int threads,
    int connections,
    int connectionsPerAddress,
    long heldBytes,
    Duration clientWait,
    Duration handlerWait) {
  /** For the request line, and again for the headers. */
  public static final int HEAD_BYTES = 16 << 10;
}

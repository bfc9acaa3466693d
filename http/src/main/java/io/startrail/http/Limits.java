package io.startrail.http;

import java.time.Duration;

/**
 * What clients may take from a server.
 *
 * @param connections beyond this the longest idle one makes way, or else the newcomer gets 503
 * @param connectionsPerAddress the same for one IPv4 address or IPv6 /64, with 429. The server's
 *     own address is exempt, since a reverse proxy speaks for many.
 * @param heldBytes the memory of all responses under way. Beyond half of it, a piece that can be
 *     had again is dropped while its client stalls. Beyond all, the longest stalled is cut off.
 * @param clientWait for a request's whole head, and for each 128 KiB of a response to be taken
 * @param handlerWait for a response, and for each piece of its body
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

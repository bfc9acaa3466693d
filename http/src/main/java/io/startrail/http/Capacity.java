package io.startrail.http;

import java.net.InetAddress;
import java.time.Duration;
import java.util.function.Predicate;

/**
 * How many clients a server takes at once. It may change while the server runs. An address is an
 * IPv4 address or an IPv6 /64.
 *
 * @param connections open sockets. One that is idle or waits for a turn holds a few KiB
 * @param connectionsPerAddress the same for one address, unless it is a proxy's. It also bounds the
 *     waiting requests of one client behind a proxy
 * @param requests those being answered. The others wait for a turn
 * @param requestsPerAddress the same for one client, which a proxy may name
 * @param turnWait how long a request waits for its turn before it gets 503
 * @param trustedProxies whose X-Forwarded-For is believed, besides the server's own address
 */
public record Capacity(
    int connections,
    int connectionsPerAddress,
    int requests,
    int requestsPerAddress,
    Duration turnWait,
    Predicate<InetAddress> trustedProxies) {}

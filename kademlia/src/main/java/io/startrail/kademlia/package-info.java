/**
 * The IPFS DHT, without sockets or a host. A host supplies a {@link DhtTransport} and a {@link
 * Scheduler}, and starts at {@link DualKademlia}. All of it runs on the scheduler's thread, but for
 * the methods that say otherwise.
 */
@NullMarked
package io.startrail.kademlia;

import org.jspecify.annotations.NullMarked;

/**
 * How does the node take part in the DHT? This gives the kademlia module its streams and its clock.
 */
@NullMarked
package io.startrail.node.dht;

import org.jspecify.annotations.NullMarked;

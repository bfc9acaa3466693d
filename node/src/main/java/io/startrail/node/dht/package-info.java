/** Kademlia peer and provider routing. */
@NullMarked
package io.startrail.node.dht;

import org.jspecify.annotations.NullMarked;

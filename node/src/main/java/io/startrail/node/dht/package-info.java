/** Joins the kademlia module to the node: its streams, its clock and its own blocks. */
@NullMarked
package io.startrail.node.dht;

import org.jspecify.annotations.NullMarked;

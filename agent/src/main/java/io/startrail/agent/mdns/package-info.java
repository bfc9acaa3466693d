/** libp2p's multicast DNS, by which the peers of one link find each other. */
@NullMarked
package io.startrail.agent.mdns;

import org.jspecify.annotations.NullMarked;

/** How does the agent search, provide and answer on the public and the LAN DHT of a Nabu? */
@NullMarked
package io.startrail.hooks.nabu.dht;

import org.jspecify.annotations.NullMarked;

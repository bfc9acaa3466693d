/** The public DHT and the LAN's: lookups, records and replies. */
@NullMarked
package io.startrail.hooks.nabu.dht;

import org.jspecify.annotations.NullMarked;

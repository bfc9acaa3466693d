/**
 * A test network like the public one: hundreds of real DHT servers, and delay between machines.
 * Some servers are dark, which means that they are in routing tables but never answer.
 */
@NullMarked
package io.startrail.testbed.wide;

import org.jspecify.annotations.NullMarked;

/** A test network like the public one: hundreds of real DHT servers, some dark, and delay. */
@NullMarked
package io.startrail.testbed.wide;

import org.jspecify.annotations.NullMarked;

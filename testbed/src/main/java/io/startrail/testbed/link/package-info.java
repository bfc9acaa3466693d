/** Latency, jitter and uplink limits for loopback connections. */
@NullMarked
package io.startrail.testbed.link;

import org.jspecify.annotations.NullMarked;

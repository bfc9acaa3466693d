/** Runs a plan on real nodes and measures it. */
@NullMarked
package io.startrail.testbed.swarm;

import org.jspecify.annotations.NullMarked;

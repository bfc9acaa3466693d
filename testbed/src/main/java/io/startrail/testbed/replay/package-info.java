/** Runs a request trace through the production policies, beside reference caches. */
@NullMarked
package io.startrail.testbed.replay;

import org.jspecify.annotations.NullMarked;

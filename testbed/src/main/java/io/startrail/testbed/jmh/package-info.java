/** Microbenchmarks, each beside its baseline. */
@NullMarked
package io.startrail.testbed.jmh;

import org.jspecify.annotations.NullMarked;

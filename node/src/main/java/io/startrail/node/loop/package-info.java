/** A node's thread, clock and futures. */
@NullMarked
package io.startrail.node.loop;

import org.jspecify.annotations.NullMarked;

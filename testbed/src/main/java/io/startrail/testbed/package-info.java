/** The bench command: its options, and the child JVMs that run the arms. */
@NullMarked
package io.startrail.testbed;

import org.jspecify.annotations.NullMarked;

/** The entry point, and each node's life from its start to its stop. */
@NullMarked
package io.startrail.agent;

import org.jspecify.annotations.NullMarked;

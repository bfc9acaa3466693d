/** How much of the host's heap the agent may use, and for what. */
@NullMarked
package io.startrail.cache.memory;

import org.jspecify.annotations.NullMarked;

/** The single thread that owns a cache's state, and the bounded tools that its parts share. */
@NullMarked
package io.startrail.cache.run;

import org.jspecify.annotations.NullMarked;

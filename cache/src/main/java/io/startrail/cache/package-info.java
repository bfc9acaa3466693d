/** One node's cache: the path from an overheard request to a served block. */
@NullMarked
package io.startrail.cache;

import org.jspecify.annotations.NullMarked;

/** The blocks on disk, and the record of what came and went. */
@NullMarked
package io.startrail.cache.store;

import org.jspecify.annotations.NullMarked;

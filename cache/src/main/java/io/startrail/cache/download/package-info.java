/** How do we get the bytes: one download per file, and one state per block. */
@NullMarked
package io.startrail.cache.download;

import org.jspecify.annotations.NullMarked;

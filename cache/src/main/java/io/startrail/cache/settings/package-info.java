/** The {@code Startrail} section of a repo's config: its options, and how they are read. */
@NullMarked
package io.startrail.cache.settings;

import org.jspecify.annotations.NullMarked;

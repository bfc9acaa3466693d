/**
 * Which part of a site is this cache's? Caches that follow the same name are siblings. {@link
 * io.startrail.cache.site.share.SiblingGroup} finds them, swaps a {@link
 * io.startrail.cache.site.share.Summary} of held blocks with each, and reports the {@link
 * io.startrail.cache.site.share.Assignment} that results. It knows nothing of versions or the
 * store.
 */
@NullMarked
package io.startrail.cache.site.share;

import org.jspecify.annotations.NullMarked;

/**
 * Which blocks of a site's version does this cache hold? {@link
 * io.startrail.cache.site.hold.SiteHolder} is given a version, walks its DAG, orders the blocks
 * that are missing and pins those that come. It resolves no name, and sends nothing to any peer.
 */
@NullMarked
package io.startrail.cache.site.hold;

import org.jspecify.annotations.NullMarked;

/**
 * Which version does a site's name point to? {@link io.startrail.cache.site.follow.NameFollower}
 * resolves IPNS names and DNSLink, and reports each {@link io.startrail.cache.site.follow.Target}.
 * It knows nothing of blocks.
 */
@NullMarked
package io.startrail.cache.site.follow;

import org.jspecify.annotations.NullMarked;

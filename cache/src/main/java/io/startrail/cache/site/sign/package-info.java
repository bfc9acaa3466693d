/**
 * Which version do the cache's own names point to? {@link io.startrail.cache.site.sign.SignedSites}
 * holds their keys, and signs, renews and publishes their IPNS records. It knows nothing of blocks:
 * each name is followed as a site, like any other.
 */
@NullMarked
package io.startrail.cache.site.sign;

import org.jspecify.annotations.NullMarked;

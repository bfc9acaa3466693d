/** What the cache says to its peers: presences, blocks and provider records. */
@NullMarked
package io.startrail.cache.serve;

import org.jspecify.annotations.NullMarked;

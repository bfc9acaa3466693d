/** Who is told what the cache holds: provider records on the DHT. */
@NullMarked
package io.startrail.cache.announce;

import org.jspecify.annotations.NullMarked;

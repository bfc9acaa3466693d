/**
 * Who is told what the cache holds? {@link io.startrail.cache.announce.Announcer} keeps its
 * provider records on the DHT, and {@link io.startrail.cache.announce.Findability} checks that they
 * work.
 */
@NullMarked
package io.startrail.cache.announce;

import org.jspecify.annotations.NullMarked;

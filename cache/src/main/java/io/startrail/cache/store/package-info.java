/**
 * Where are the bytes? {@link io.startrail.cache.store.Store} keeps a file on disk for each block
 * in the index, and {@link io.startrail.cache.store.Journal} records what came and went.
 */
@NullMarked
package io.startrail.cache.store;

import org.jspecify.annotations.NullMarked;

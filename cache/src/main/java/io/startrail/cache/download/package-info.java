/**
 * How do we get the bytes? {@link Downloads} takes orders for blocks, and groups them into one
 * {@link Download} for each file. There, {@link HolderSearch} finds peers that have a block, and
 * {@link SourceSelection} chooses the one that is to send it. A trustless gateway is one more such
 * peer, whose wants {@link GatewayFetches} turns into HTTP requests.
 */
@NullMarked
package io.startrail.cache.download;

import org.jspecify.annotations.NullMarked;

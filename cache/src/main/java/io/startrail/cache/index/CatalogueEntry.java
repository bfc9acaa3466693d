package io.startrail.cache.index;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import org.jspecify.annotations.Nullable;

/**
 * A placement as the catalogue saves it. Entries can be restored in any order.
 *
 * @param file the nearest block above that has a name in a directory, else the root
 */
public record CatalogueEntry(
    Multihash key,
    Cid root,
    long rootSize,
    Cid file,
    long fileSize,
    @Nullable Multihash parent,
    String name) {}

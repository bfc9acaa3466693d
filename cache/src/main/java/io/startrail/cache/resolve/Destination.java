package io.startrail.cache.resolve;

import io.startrail.bitswap.Cid;
import io.startrail.names.ContentPath;
import java.util.List;

/**
 * The content that a name leads to.
 *
 * @param path below the root: empty, or such as /docs
 * @param via the names on the way, from the one asked for, each with the path below it. A deny rule
 *     for a longer path may name any of them
 */
public record Destination(Cid root, String path, List<ContentPath> via) {}

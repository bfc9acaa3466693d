package io.startrail.cache.site.hold;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import java.util.List;

/**
 * What is known of a block that belongs to a followed site.
 *
 * @param root the root of the version that it is part of
 * @param holders the peers to ask for it before any other
 */
public record SiteBlock(Cid root, List<PeerId> holders) {}

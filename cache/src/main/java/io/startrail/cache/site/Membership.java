package io.startrail.cache.site;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import java.util.List;

/** The followed site that a block belongs to, and the peers to ask for it first. */
public record Membership(Cid root, List<PeerId> holders) {}

package io.startrail.cache.site.hold;

import io.startrail.bitswap.PeerId;
import java.util.List;

/** A site's {@code Origins}, by the IDs under which downloads know them. */
public record SiteOrigins(List<PeerId> peers, List<PeerId> gateways) {}

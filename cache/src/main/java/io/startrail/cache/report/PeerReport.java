package io.startrail.cache.report;

import io.startrail.bitswap.PeerId;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a cache knows of a connected peer.
 *
 * @param isCache whether it runs Startrail too
 * @param isReader whether the cache has lately served it
 * @param roundTrip null until one has been measured
 * @param openWants its wants for blocks that the cache lacks
 */
public record PeerReport(
    PeerId peer, boolean isCache, boolean isReader, @Nullable Duration roundTrip, int openWants) {}

package io.startrail.publish.car;

import io.startrail.bitswap.Cid;
import java.util.List;

/**
 * What a body's CARs held.
 *
 * @param roots those in their headers, in order and each once
 * @param bytes of the blocks, without their CIDs
 */
public record Imported(List<Cid> roots, long blocks, long bytes) {}

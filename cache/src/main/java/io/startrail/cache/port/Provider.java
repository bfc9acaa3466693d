package io.startrail.cache.port;

import io.startrail.bitswap.PeerId;
import java.util.List;

/** A provider record. The multiaddrs are text that only the host reads. */
public record Provider(PeerId peer, List<String> addresses) {}

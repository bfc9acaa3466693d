/**
 * The IPFS Pinning Service API, version 1.0.0, at {@code /pins}. A client names a root, and the
 * cache fetches it from the network.
 */
@NullMarked
package io.startrail.publish.pinning;

import org.jspecify.annotations.NullMarked;

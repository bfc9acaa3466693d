/**
 * Which small tools do several modules need? Back-off, a bounded map, cancellable futures and log
 * lines. They know nothing of IPFS.
 */
@NullMarked
package io.startrail.common;

import org.jspecify.annotations.NullMarked;

/** Getting a block from the network: from whom, when, and whether at all. */
@NullMarked
package io.startrail.cache.fetch;

import org.jspecify.annotations.NullMarked;

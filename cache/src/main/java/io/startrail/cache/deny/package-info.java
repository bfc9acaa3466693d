/** Denylists in the compact format of IPIP-383. */
@NullMarked
package io.startrail.cache.deny;

import org.jspecify.annotations.NullMarked;

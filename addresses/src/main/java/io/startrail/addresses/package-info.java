/** Multiaddrs: their forms, who can reach them, which to announce, and names in the DNS. */
@NullMarked
package io.startrail.addresses;

import org.jspecify.annotations.NullMarked;

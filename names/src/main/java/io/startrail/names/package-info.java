/** Content paths, and what IPNS records and DNSLink say that a name points to. */
@NullMarked
package io.startrail.names;

import org.jspecify.annotations.NullMarked;

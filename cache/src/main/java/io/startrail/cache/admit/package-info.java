/** Should we fetch it: denylists, quotas, back-off, the host's say, and the limit on copies. */
@NullMarked
package io.startrail.cache.admit;

import org.jspecify.annotations.NullMarked;

/** What is wanted, and by whom: open wants, recent askers, and the links of files being read. */
@NullMarked
package io.startrail.cache.wants;

import org.jspecify.annotations.NullMarked;

/** What is wanted, and by whom: the wants that are open, and who asked for what lately. */
@NullMarked
package io.startrail.cache.wants;

import org.jspecify.annotations.NullMarked;

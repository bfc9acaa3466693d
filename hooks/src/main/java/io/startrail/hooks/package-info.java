/** Weaves advice into a host, and translates between its classes and the cache's port. */
@NullMarked
package io.startrail.hooks;

import org.jspecify.annotations.NullMarked;

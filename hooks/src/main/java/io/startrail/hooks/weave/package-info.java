/** What all bindings share: declaring a host's members, checking them, weaving and calling. */
@NullMarked
package io.startrail.hooks.weave;

import org.jspecify.annotations.NullMarked;

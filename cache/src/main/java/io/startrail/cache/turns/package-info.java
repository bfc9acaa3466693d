/**
 * Which part is ours: how caches split the work. Every answer is a pure function of its arguments.
 */
@NullMarked
package io.startrail.cache.turns;

import org.jspecify.annotations.NullMarked;

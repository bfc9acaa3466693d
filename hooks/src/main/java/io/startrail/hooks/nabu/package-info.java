/**
 * The binding to Nabu. {@code NabuAdvice} has the hooks, {@code NabuNode} builds what stands behind
 * them, and {@code NabuHost} is what the cache calls. Nabu is not on our class path, so an {@code
 * Object} here is an instance of one of its classes.
 */
@NullMarked
package io.startrail.hooks.nabu;

import org.jspecify.annotations.NullMarked;

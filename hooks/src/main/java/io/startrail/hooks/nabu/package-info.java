/** The binding to Nabu. An {@code Object} here is an instance of one of Nabu's classes. */
@NullMarked
package io.startrail.hooks.nabu;

import org.jspecify.annotations.NullMarked;

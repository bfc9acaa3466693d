/**
 * Which addresses and protocols does Nabu tell its peers of, and what do they say of themselves?
 */
@NullMarked
package io.startrail.hooks.nabu.identify;

import org.jspecify.annotations.NullMarked;

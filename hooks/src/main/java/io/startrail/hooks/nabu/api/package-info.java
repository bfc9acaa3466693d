/** The members of Nabu and its libraries that the binding uses, and the threads that call them. */
@NullMarked
package io.startrail.hooks.nabu.api;

import org.jspecify.annotations.NullMarked;

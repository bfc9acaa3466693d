/** The binding to this project's own node. */
@NullMarked
package io.startrail.hooks.embedded;

import org.jspecify.annotations.NullMarked;

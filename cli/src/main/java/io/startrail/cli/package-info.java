/** The {@code startrail} command. */
@NullMarked
package io.startrail.cli;

import org.jspecify.annotations.NullMarked;

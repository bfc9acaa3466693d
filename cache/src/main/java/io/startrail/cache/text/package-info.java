/** Files that people wrote, and messages that quote them. */
@NullMarked
package io.startrail.cache.text;

import org.jspecify.annotations.NullMarked;

/** Which addresses the node gives to its peers, and at which they see it. */
@NullMarked
package io.startrail.hooks.nabu.identify;

import org.jspecify.annotations.NullMarked;

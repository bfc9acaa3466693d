/** How does a message quote text that somebody else wrote, and stay short and safe to print? */
@NullMarked
package io.startrail.cache.text;

import org.jspecify.annotations.NullMarked;

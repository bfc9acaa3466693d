/** Who may publish? The operator's command changes the list, and a running node only reads it. */
@NullMarked
package io.startrail.publish.tokens;

import org.jspecify.annotations.NullMarked;

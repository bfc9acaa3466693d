/** Flash crowds of real Kubo readers. */
@NullMarked
package io.startrail.testbed.crowd;

import org.jspecify.annotations.NullMarked;

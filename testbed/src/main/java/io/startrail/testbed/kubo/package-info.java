/** Real Kubo daemons, configured to stay inside the test network. */
@NullMarked
package io.startrail.testbed.kubo;

import org.jspecify.annotations.NullMarked;

/** A small routed internet of network namespaces on one Linux machine, with no way out. */
@NullMarked
package io.startrail.testbed.internet;

import org.jspecify.annotations.NullMarked;

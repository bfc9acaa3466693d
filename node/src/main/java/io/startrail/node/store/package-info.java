/** Where a node keeps its blocks. */
@NullMarked
package io.startrail.node.store;

import org.jspecify.annotations.NullMarked;

/** Where does a node keep its blocks? In memory, or in one file each. */
@NullMarked
package io.startrail.node.store;

import org.jspecify.annotations.NullMarked;

/** How are frames read from Netty's buffers? */
@NullMarked
package io.startrail.node.wire;

import org.jspecify.annotations.NullMarked;

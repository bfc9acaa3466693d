/** How are frames read from Netty's buffers, and how do such buffers wait to be sent? */
@NullMarked
package io.startrail.node.wire;

import org.jspecify.annotations.NullMarked;

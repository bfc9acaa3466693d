/** Protobuf fields and length-prefixed frames. */
@NullMarked
package io.startrail.node.wire;

import org.jspecify.annotations.NullMarked;

/** How do many streams share one byte stream? By yamux: its frames, windows and send order. */
@NullMarked
package io.startrail.node.transport.yamux;

import org.jspecify.annotations.NullMarked;

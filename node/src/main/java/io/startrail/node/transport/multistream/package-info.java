/** How do two peers agree on the protocol of a connection or a stream? By multistream-select. */
@NullMarked
package io.startrail.node.transport.multistream;

import org.jspecify.annotations.NullMarked;

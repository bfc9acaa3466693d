/** What blocks mean: UnixFS, dag-cbor and the links between them, with no I/O and no threads. */
@NullMarked
package io.startrail.dag;

import org.jspecify.annotations.NullMarked;

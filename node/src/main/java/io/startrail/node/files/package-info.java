/** UnixFS files. */
@NullMarked
package io.startrail.node.files;

import org.jspecify.annotations.NullMarked;

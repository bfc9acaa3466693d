/** How does a file become blocks, and how do blocks become a file again? */
@NullMarked
package io.startrail.node.files;

import org.jspecify.annotations.NullMarked;

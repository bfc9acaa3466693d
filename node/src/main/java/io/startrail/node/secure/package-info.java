/** How do peers prove who they are, and encrypt a connection? By their keys, with Noise or TLS. */
@NullMarked
package io.startrail.node.secure;

import org.jspecify.annotations.NullMarked;

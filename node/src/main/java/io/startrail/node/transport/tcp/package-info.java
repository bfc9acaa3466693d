/** How does the node open and accept TCP sockets, and how many may it have? */
@NullMarked
package io.startrail.node.transport.tcp;

import org.jspecify.annotations.NullMarked;

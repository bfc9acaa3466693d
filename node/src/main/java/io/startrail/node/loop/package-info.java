/**
 * Where and when does a node's code run? On one event loop, by a clock that simulations speed up.
 */
@NullMarked
package io.startrail.node.loop;

import org.jspecify.annotations.NullMarked;

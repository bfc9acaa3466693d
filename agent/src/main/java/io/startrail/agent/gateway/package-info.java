/** Runs the HTTP gateway over a node's cache, as the config says. */
@NullMarked
package io.startrail.agent.gateway;

import org.jspecify.annotations.NullMarked;

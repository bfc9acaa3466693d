/** Connects the publishers' endpoint to a node's config and cache. */
@NullMarked
package io.startrail.agent.publish;

import org.jspecify.annotations.NullMarked;

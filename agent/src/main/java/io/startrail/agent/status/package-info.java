/** What the endpoint serves: metrics, the status page and its API. */
@NullMarked
package io.startrail.agent.status;

import org.jspecify.annotations.NullMarked;

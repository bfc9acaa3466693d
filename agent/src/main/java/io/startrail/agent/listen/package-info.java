/** What the gateway's and the publishers' endpoints have in common. */
@NullMarked
package io.startrail.agent.listen;

import org.jspecify.annotations.NullMarked;

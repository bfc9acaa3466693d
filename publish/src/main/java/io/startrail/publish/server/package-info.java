/** The server on the publishers' own port: every protocol, behind bearer tokens. */
@NullMarked
package io.startrail.publish.server;

import org.jspecify.annotations.NullMarked;

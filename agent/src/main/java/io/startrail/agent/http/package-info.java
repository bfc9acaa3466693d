/**
 * A minimal HTTP/1.1 server. The JDK's own would change the host: its first use freezes the
 * JVM-wide {@code sun.net.httpserver} properties, and only those same properties can bound a
 * stalled client.
 */
@NullMarked
package io.startrail.agent.http;

import org.jspecify.annotations.NullMarked;

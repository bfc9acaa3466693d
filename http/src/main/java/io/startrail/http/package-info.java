/**
 * A bounded HTTP/1.1 server on Netty. The JDK's own server would change the host: its first use
 * freezes the JVM-wide {@code sun.net.httpserver} properties, and only those same properties can
 * bound a stalled client.
 */
@NullMarked
package io.startrail.http;

import org.jspecify.annotations.NullMarked;

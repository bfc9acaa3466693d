/**
 * An HTTP/1.1 client for servers that strangers name. It knows nothing of IPFS. It connects only
 * where a {@link ScopedUrl} allows, and bounds the time, bytes, sockets and memory that a server
 * can take. Start at {@link HttpClient}.
 */
@NullMarked
package io.startrail.retrieval.client;

import org.jspecify.annotations.NullMarked;

package io.startrail.cache;

import io.startrail.bitswap.Cid;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * What an HTTP response is about.
 *
 * @param root the CID in the URL, or the one that its name points to
 * @param name the IPNS key or domain that the client asked by, in any spelling; null for a CID
 * @param path below the root: empty, or such as /docs/index.html
 * @param file the root of the file or directory that is sent
 * @param isRead whether it begins the file, which is what counts as one read of the path
 */
public record GatewayResponse(
    Cid root, @Nullable String name, String path, Cid file, InetAddress client, boolean isRead) {}

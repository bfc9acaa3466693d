package io.startrail.cache.report;

import java.time.Instant;

/**
 * When one reader was last sent a part of a file.
 *
 * @param reader a peer's ID, or an HTTP client's IP address
 */
public record LastRead(String reader, boolean overHttp, Instant time) {}

package io.startrail.testbed.crowd;

import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a trial runs.
 *
 * @param settings options of the agents, such as Fetch.TakeTurns
 */
public record Programs(
    Path kubo, Path agentJar, @Nullable Path nabuJar, Map<String, String> settings) {}

package io.startrail.testbed.crowd;

import java.nio.file.Path;

/**
 * What one trial of a workload is run with.
 *
 * @param directory takes the nodes' repos and logs
 */
record TrialInputs(Programs programs, CrowdArm arm, long seed, Path directory) {}

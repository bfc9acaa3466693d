package io.startrail.testbed.crowd;

import io.startrail.testbed.wide.Shape;
import java.nio.file.Path;
import java.util.OptionalDouble;

/**
 * What the trials on a wide network share.
 *
 * @param binary the program in testbed/kubo/wide
 * @param holderCores the quota of the mirror and of each cache, once the measuring starts
 * @param trace whether packets and the Kubos' debug messages are logged
 */
public record WideSetup(Path binary, Shape shape, OptionalDouble holderCores, boolean trace) {
  String name() {
    return "wide%d-dark%d".formatted(shape.servers(), shape.darkPercent())
        + (shape.quic() ? "-quic" : "-tcp")
        + (holderCores.isPresent() ? "-cpu" + holderCores.getAsDouble() : "")
        + (trace ? "-traced" : "");
  }

  /** A note on the CPU quota, to append to a workload's description. */
  String quotaNote() {
    return holderCores.isPresent() ? "; " + holderCores.getAsDouble() + " cores" : "";
  }
}

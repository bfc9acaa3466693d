package io.startrail.testbed.crowd;

import io.startrail.testbed.report.Outcome;
import java.io.IOException;

/**
 * One arm against one workload, on a network that is built for it. {@link #prepare} and then {@link
 * #run} are called once for each of the workload's variants, in order.
 */
interface KuboTrial extends AutoCloseable {
  /** Starts the nodes, and publishes the content. This is what takes CPU. */
  void prepare() throws IOException, InterruptedException;

  Outcome run() throws IOException, InterruptedException;

  @Override
  void close() throws IOException;
}

package io.startrail.it.faults;

import io.startrail.it.harness.Child;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.Jdk;
import io.startrail.it.harness.Lab;
import java.io.IOException;

final class Heap {
  private Heap() {}

  /** What a full collection leaves in the host's heap. */
  static long liveBytes(Host host, Lab lab) throws IOException {
    String jcmd = Jdk.current().home().resolve("bin/jcmd").toString();
    String pid = Long.toString(host.process().process().pid());
    String script = "\"$0\" \"$1\" GC.class_histogram | tail -n 1";
    Child total = lab.start("jcmd", new ProcessBuilder("sh", "-c", script, jcmd, pid));
    return Long.parseLong(total.awaitOutput("Total +\\d+ +(\\d+)\\s").group(1));
  }
}

package io.startrail.it.faults;

import io.startrail.it.harness.Child;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.Jdk;
import io.startrail.it.harness.Lab;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a host's process holds after a full collection. Needs Linux. */
record Resources(long heapBytes, long descriptors, long streams, long threads) {
  /** The embedded node's streams, and jvm-libp2p's. */
  private static final Pattern STREAMS =
      Pattern.compile(
          "(\\d+) +\\d+ +(io\\.startrail\\.node\\.transport\\.yamux\\.YamuxStream|io\\.libp2p\\.etc\\.util\\.netty\\.mux\\.MuxChannel)\\s");

  private static final Pattern TOTAL = Pattern.compile("Total +\\d+ +(\\d+)\\s");

  static String histogram(Host host, Lab lab) throws IOException {
    String jcmd = Jdk.current().home().resolve("bin/jcmd").toString();
    Child child =
        lab.start(
            "jcmd",
            new ProcessBuilder(
                jcmd, "-J-XX:TieredStopAtLevel=1", Long.toString(pid(host)), "GC.class_histogram"));
    child.awaitOutput(TOTAL.pattern());
    return child.stdout();
  }

  static Resources of(Host host, Lab lab) throws IOException {
    return of(host, histogram(host, lab));
  }

  static Resources of(Host host, String histogram) throws IOException {
    return new Resources(
        sum(TOTAL, histogram), descriptors(host), sum(STREAMS, histogram), entries(host, "task"));
  }

  static long descriptors(Host host) throws IOException {
    return entries(host, "fd");
  }

  static long pid(Host host) {
    return host.process().process().pid();
  }

  private static long sum(Pattern number, String histogram) {
    return number
        .matcher(histogram)
        .results()
        .mapToLong(line -> Long.parseLong(line.group(1)))
        .sum();
  }

  private static long entries(Host host, String directory) throws IOException {
    try (Stream<Path> entries = Files.list(Path.of("/proc/" + pid(host), directory))) {
      return entries.count();
    }
  }
}

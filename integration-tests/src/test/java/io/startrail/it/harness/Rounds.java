package io.startrail.it.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Measures the product and its baseline in turns, and prints the ratio with its spread. */
public record Rounds(int warmUp, int counted) {
  public interface Round {
    /** One figure for each measure. */
    double[] measure(int number) throws Exception;
  }

  /** -Dbench.rounds overrides the count. */
  public Rounds {
    counted = Integer.getInteger("bench.rounds", counted);
  }

  public int total() {
    return warmUp + counted;
  }

  public void compare(Round baseline, Round product, String... measures) throws Exception {
    List<double[]> theirs = new ArrayList<>();
    List<double[]> ours = new ArrayList<>();
    for (int round = 0; round < total(); round++) {
      if (round % 2 == 0) {
        theirs.add(baseline.measure(round));
      }
      ours.add(product.measure(round));
      if (round % 2 == 1) {
        theirs.add(baseline.measure(round));
      }
    }
    for (int i = 0; i < measures.length; i++) {
      double[] base = column(theirs, i);
      double[] own = column(ours, i);
      double[] ratios = IntStream.range(0, counted).mapToDouble(n -> own[n] / base[n]).toArray();
      List.of(base, own, ratios).forEach(Arrays::sort);
      System.out.printf(
          Locale.ROOT,
          "RESULT JDK %d, %s: %.0f against %.0f; ratio %.2f (quartiles %.2f to %.2f)%n",
          Runtime.version().feature(),
          measures[i],
          own[counted / 2],
          base[counted / 2],
          ratios[counted / 2],
          ratios[counted / 4],
          ratios[3 * counted / 4]);
    }
  }

  private double[] column(List<double[]> rounds, int measure) {
    return rounds.stream().skip(warmUp).mapToDouble(figures -> figures[measure]).toArray();
  }

  /** The memory that a process has in RAM now, in MB. */
  public static double residentMegabytes(Process process) throws IOException {
    for (String line : Files.readAllLines(Path.of("/proc/" + process.pid() + "/status"))) {
      if (line.startsWith("VmRSS:")) {
        return Long.parseLong(line.replaceAll("\\D", "")) * 1024 / 1e6;
      }
    }
    throw new IOException("process " + process.pid() + " has ended");
  }

  /** The processor time that a process has used so far. */
  public static double cpuMillis(Process process) {
    return (double) process.info().totalCpuDuration().orElseThrow().toMillis();
  }
}

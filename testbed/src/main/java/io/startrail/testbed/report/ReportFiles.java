package io.startrail.testbed.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The directory that takes the page, the JSON and each chart as a file of its own. */
public final class ReportFiles {
  private final Path directory;

  /** Fails now rather than after the run if the directory cannot be written. */
  public ReportFiles(Path directory) throws IOException {
    this.directory = directory;
    try {
      Files.delete(Files.createTempFile(Files.createDirectories(directory), "probe", null));
    } catch (IOException e) {
      throw new IOException(
          "cannot write to " + directory + "; choose another --out (" + e + ")", e);
    }
  }

  /** Returns the page's path. */
  public Path write(Results results) throws IOException {
    Files.writeString(directory.resolve("results.json"), JsonReport.render(results));
    write(HtmlReport.allCharts(results));
    return Files.writeString(directory.resolve("report.html"), HtmlReport.render(results));
  }

  /** Returns the JSON's path. */
  public Path write(KuboReport report) throws IOException {
    write(report.charts());
    return Files.writeString(directory.resolve("results.json"), report.json());
  }

  private void write(List<Chart> charts) throws IOException {
    for (Chart chart : charts) {
      Files.writeString(directory.resolve(chart.name() + ".svg"), chart.standAlone());
    }
  }
}

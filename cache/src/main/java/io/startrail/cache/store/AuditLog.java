package io.startrail.cache.store;

import io.startrail.cache.report.Decision;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Decisions as JSON lines, in two files that each take half of the size limit. */
final class AuditLog {
  private final RotatedLog log;

  AuditLog(CacheDirectory directory) {
    log = new RotatedLog(directory.path().resolve("audit.log"));
  }

  void append(List<Decision> decisions, long maxBytes) throws IOException {
    List<byte[]> lines = new ArrayList<>();
    for (Decision decision : decisions) {
      lines.add(AuditLine.format(decision));
    }
    log.append(lines, maxBytes);
  }

  /** The newer first. It asks the disk. */
  List<Path> files() {
    return log.files();
  }
}

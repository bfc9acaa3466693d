package io.startrail.it.nabu;

import io.startrail.it.harness.Nabu;
import java.io.IOException;
import java.util.zip.ZipFile;

/** What NABU_JAR is. */
final class Versions {
  private Versions() {}

  /** Later versions have a node without Bitswap, and no longer ban by default. */
  static boolean isAfter081() throws IOException {
    try (ZipFile jar = new ZipFile(Nabu.jar().toFile())) {
      return jar.getEntry("org/peergos/EmbeddedPeer.class") != null;
    }
  }
}

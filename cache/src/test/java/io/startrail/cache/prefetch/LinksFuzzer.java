package io.startrail.cache.prefetch;

/** Any bytes give a bounded list of links, and never an exception. */
public final class LinksFuzzer {
  private static final int LIMIT = 4;

  private LinksFuzzer() {}

  public static void fuzzerTestOneInput(byte[] block) {
    if (Links.of(null, block, LIMIT).size() > LIMIT) {
      throw new AssertionError("more links than the limit");
    }
  }
}

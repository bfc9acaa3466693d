package io.startrail.dag;

/** Any bytes give a bounded list of links, and never an exception. */
public final class LinksFuzzer {
  private LinksFuzzer() {}

  public static void fuzzerTestOneInput(byte[] block) {
    if (Links.of(block).size() > Links.MOST) {
      throw new AssertionError("more links than the limit");
    }
  }
}

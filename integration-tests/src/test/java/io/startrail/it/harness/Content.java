package io.startrail.it.harness;

import java.util.SplittableRandom;

/** Test data that its seed alone decides. */
public final class Content {
  private Content() {}

  public static byte[] random(long seed, int size) {
    byte[] data = new byte[size];
    new SplittableRandom(seed).nextBytes(data);
    return data;
  }
}

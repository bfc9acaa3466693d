package io.startrail.node.files;

/** When one of the next {@code watched} blocks is not asked for yet, a batch from there on is. */
public record ReadAhead(int watched, int batch) {
  public static final ReadAhead USUAL = new ReadAhead(32, 1);
  public static final ReadAhead KUBO = new ReadAhead(5, 10);
}

package io.startrail.node.files;

/**
 * How far ahead of the writing a file's blocks are asked for. When one of the next {@code watched}
 * blocks has not been asked for, {@code batch} blocks from that one on are. So Kubo asks for ten at
 * a time, whenever fewer than five are on their way.
 */
public record ReadAhead(int watched, int batch) {
  public static final ReadAhead USUAL = new ReadAhead(32, 1);
  public static final ReadAhead KUBO = new ReadAhead(5, 10);
}

package io.startrail.bitswap;

import java.util.List;

/**
 * A Bitswap 1.2.0 message.
 *
 * @param full whether the wants replace all that the sender wanted before
 * @param opaque the parts that are not ours to read
 */
public record Message(
    List<Want> wants, boolean full, List<Block> blocks, List<Presence> presences, Opaque opaque) {
  public static final int MAX_BYTES = 4 << 20;

  /** Wants, blocks and presences together. */
  public static final int MAX_ITEMS = 16_384;

  public Message(List<Want> wants, boolean full, List<Block> blocks, List<Presence> presences) {
    this(wants, full, blocks, presences, Opaque.NONE);
  }

  public static Message ofWants(List<Want> wants) {
    return new Message(wants, false, List.of(), List.of());
  }

  public static Message ofBlocks(List<Block> blocks) {
    return new Message(List.of(), false, blocks, List.of());
  }

  public static Message ofPresences(List<Presence> presences) {
    return new Message(List.of(), false, List.of(), presences);
  }

  /** Throws {@link MalformedException} for broken protobuf and for a message over the limits. */
  public static Message decode(byte[] wire) {
    return MessageReader.read(wire);
  }

  /** The protobuf bytes, without the length that precedes them on a stream. */
  public byte[] encode() {
    return MessageWriter.write(this);
  }

  public boolean isEmpty() {
    return wants.isEmpty() && !full && blocks.isEmpty() && presences.isEmpty() && opaque.isEmpty();
  }
}

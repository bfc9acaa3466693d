package io.startrail.hooks.nabu.bitswap;

import io.startrail.bitswap.Message;
import io.startrail.bitswap.Want;
import java.util.ArrayList;
import java.util.List;

/**
 * Splits a message so that Nabu v0.8.1 will not ban its sender. Nabu bans a peer whose message has
 * more than ten want-blocks, cancels included, for blocks that it lacks. A reader of a cached file
 * sends just such messages, and the ban would cut it off from the cache too. So 25 want-blocks
 * reach Nabu as three messages, of 10, 10 and 5.
 */
final class MessageSplitter {
  static final int MAX_WANT_BLOCKS = 10;

  private MessageSplitter() {}

  /**
   * Private wants are never decoded, so they stay together in a last piece with the blocks and
   * presences, where Nabu judges them as it always does. An empty message has no pieces.
   */
  static List<Message> split(Message message) {
    List<Want> wants = message.wants();
    List<Message> pieces = new ArrayList<>();
    int start = 0;
    int wantBlocks = 0;
    for (int i = 0; i < wants.size(); i++) {
      if (wants.get(i).type() == Want.Type.BLOCK && ++wantBlocks > MAX_WANT_BLOCKS) {
        pieces.add(wantsOf(message, start, i));
        start = i;
        wantBlocks = 1;
      }
    }
    if (start == 0 && message.opaque().isEmpty()) {
      return message.isEmpty() ? List.of() : List.of(message);
    }
    pieces.add(wantsOf(message, start, wants.size()));
    pieces.add(
        new Message(List.of(), false, message.blocks(), message.presences(), message.opaque()));
    pieces.removeIf(Message::isEmpty);
    return pieces;
  }

  private static Message wantsOf(Message message, int from, int to) {
    return new Message(
        message.wants().subList(from, to), message.full() && from == 0, List.of(), List.of());
  }
}

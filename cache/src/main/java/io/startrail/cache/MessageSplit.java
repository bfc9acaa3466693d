package io.startrail.cache;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.download.Expectations;
import io.startrail.cache.port.Host;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** One Bitswap message, sorted into the cache's share and the host's. Some items are in both. */
final class MessageSplit {
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
  record Verified(Cid cid, byte[] data) {}

  final PeerId peer;
  final boolean full;

  /** The cache hears every want. The host does not see those withheld. */
  final List<Want> wants;

  final List<Presence> presences;

  final List<Verified> blocks;
  long blockBytes;

  /** Whether a source of ours sent a block that neither the cache nor the host wants. */
  boolean hasStrayBlock;

  /** Whether the peer said if it has a block that the host wants. */
  boolean answersHost;

  private Set<Want> withheld = Set.of();

  MessageSplit(PeerId peer, Message message) {
    this.peer = peer;
    this.full = message.full();
    this.wants = message.wants();
    // Most messages hold only wants that miss, and those cost the host's thread no collection.
    boolean hasReplies = !message.presences().isEmpty() || !message.blocks().isEmpty();
    presences = hasReplies ? new ArrayList<>() : List.of();
    blocks = hasReplies ? new ArrayList<>() : List.of();
  }

  /** Takes the cache's share, and returns the host's: the same instance if that is all of it. */
  Message take(Message message, Predicate<Want> isOursToAnswer, Expectations expected, Host host) {
    for (Want want : wants) {
      if (isOursToAnswer.test(want)) {
        withheld = withheld.isEmpty() ? new HashSet<>() : withheld;
        withheld.add(want);
      }
    }
    List<Presence> hostPresences = takePresences(message.presences(), expected, host);
    List<Block> hostBlocks = takeBlocks(message.blocks(), expected, host);
    if (!isAwaited()) {
      return message;
    }
    List<Want> hostWants = wants.stream().filter(want -> !withheld.contains(want)).toList();
    return new Message(hostWants, full, hostBlocks, hostPresences, message.opaque());
  }

  boolean isWithheld(Want want) {
    return !withheld.isEmpty() && withheld.contains(want);
  }

  int items() {
    return wants.size()
        + presences.size()
        + blocks.size()
        + (answersHost ? 1 : 0)
        + (hasStrayBlock ? 1 : 0)
        + (full ? 1 : 0);
  }

  /** Whether a peer or a fetch is waiting for the cache to act on this. */
  boolean isAwaited() {
    return !withheld.isEmpty() || !presences.isEmpty() || !blocks.isEmpty();
  }

  private List<Presence> takePresences(List<Presence> all, Expectations expected, Host host) {
    List<Presence> left = all.isEmpty() ? all : new ArrayList<>();
    for (Presence presence : all) {
      boolean ours = expected.isAskedFor(presence.cid().multihash());
      if (ours) {
        presences.add(presence);
      }
      boolean hosts = host.wants(presence.cid());
      answersHost |= hosts;
      if (!ours || hosts) {
        left.add(presence);
      }
    }
    return left;
  }

  // A block comes without its CID, so it must be hashed to see who asked. The host would do so too.
  private List<Block> takeBlocks(List<Block> all, Expectations expected, Host host) {
    List<Block> left = all.isEmpty() ? all : new ArrayList<>();
    for (Block block : all) {
      boolean fromSender = expected.isSender(peer);
      boolean small = block.data().length <= Block.INLINE_BYTES;
      Cid cid = fromSender || small ? block.identify() : null;
      boolean ours = cid != null && expected.isAskedFor(cid.multihash());
      boolean hosts = cid != null && host.wants(cid);
      if (cid != null && ours) {
        blocks.add(new Verified(cid, block.data()));
        blockBytes += block.data().length;
      }
      if (!ours || hosts) {
        left.add(block);
      }
      // Many peers answer a want-have with a small block, so a duplicate of one is normal.
      hasStrayBlock |= fromSender && !small && !ours && !hosts;
    }
    return left;
  }
}

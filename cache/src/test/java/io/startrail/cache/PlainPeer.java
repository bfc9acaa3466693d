package io.startrail.cache;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A scripted Bitswap peer that records what it is sent. */
public class PlainPeer extends Network.Member {
  public enum Conduct {
    HONEST,
    STALLS,
    LIES,
    /** Finds a block only under the very CID that it was stored with. */
    KEYED_BY_CID
  }

  public final Map<Multihash, Content> held = new HashMap<>();
  public final List<Message> messages = new ArrayList<>();
  public final Map<Network.Member, Set<Cid>> openWantBlocks = new HashMap<>();
  public final Set<Network.Member> downloaders = new HashSet<>();
  public Conduct conduct = Conduct.HONEST;
  public Duration blockDelay = Duration.ZERO;
  public boolean reads = true;
  public int inlineBytes;
  public long bytesSent;

  public PlainPeer(Network network, String name) {
    super(network, name);
  }

  public PlainPeer holding(Content... blocks) {
    return holding(List.of(blocks));
  }

  public PlainPeer holding(List<Content> blocks) {
    blocks.forEach(block -> held.put(block.key(), block));
    return this;
  }

  public void tell(Want... wants) {
    links.forEach(peer -> send(peer, Message.ofWants(List.of(wants))));
  }

  public void want(Content block) {
    tell(Want.block(block.cid, 1));
  }

  public List<Cid> received() {
    return messages.stream().flatMap(m -> m.blocks().stream()).map(Block::identify).toList();
  }

  public List<Presence> presences() {
    return messages.stream().flatMap(m -> m.presences().stream()).toList();
  }

  public List<Want> wantsHeard() {
    return messages.stream().flatMap(m -> m.wants().stream()).toList();
  }

  public List<Cid> blocksAskedFor() {
    return wantsHeard().stream().filter(w -> w.type() == Want.Type.BLOCK).map(Want::cid).toList();
  }

  @Override
  public void receive(Network.Member from, Message message) {
    messages.add(message);
    for (Want want : message.wants()) {
      Content block = held.get(want.key());
      boolean has =
          block != null && (conduct != Conduct.KEYED_BY_CID || block.cid.equals(want.cid()));
      Set<Cid> open = openWantBlocks.computeIfAbsent(from, unused -> new HashSet<>());
      if (want.cancel()) {
        open.remove(want.cid());
        continue;
      }
      if (!has || (want.type() == Want.Type.HAVE && block.data.length > inlineBytes)) {
        send(from, Message.ofPresences(List.of(new Presence(want.cid(), has))));
      } else if (conduct == Conduct.STALLS) {
        open.add(want.cid());
      } else {
        byte[] data = block.data.clone();
        data[0] ^= (byte) (conduct == Conduct.LIES ? 1 : 0);
        bytesSent += data.length;
        downloaders.add(from);
        network.after(
            blockDelay, () -> send(from, Message.ofBlocks(List.of(Block.of(want.cid(), data)))));
      }
    }
  }
}

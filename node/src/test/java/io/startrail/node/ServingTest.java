package io.startrail.node;

import static io.startrail.node.Nodes.bytes;
import static io.startrail.node.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ServingTest {
  @RegisterExtension final Nodes nodes = new Nodes();
  private Node node;
  private ScriptedPeer peer;

  @BeforeEach
  void connect() throws Exception {
    node = nodes.start();
    peer = nodes.scripted(node);
  }

  @Test
  void aWantHaveGetsAPresenceOrASmallBlockUnderTheAskersCid() throws Exception {
    Cid large = node.put(bytes(1025, 1));
    Cid small = Cid.v0(node.put(bytes(1024, 2)).multihash());
    Cid missing = Cid.ofRaw(bytes(1, 3));

    peer.send(
        Message.ofWants(List.of(Want.have(large, 1), Want.have(small, 1), Want.have(missing, 1))));

    until(() -> peer.received.size() == 2);
    assertThat(peer.presences())
        .containsExactly(new Presence(large, true), new Presence(missing, false));
    assertThat(peer.blocks()).containsExactly(small);
  }

  @Test
  void anOpenWantIsServedLaterUnlessCancelledOrReplaced() throws Exception {
    Cid replaced = Cid.ofRaw(bytes(2000, 1));
    Cid cancelled = Cid.ofRaw(bytes(2000, 2));
    Cid kept = Cid.ofRaw(bytes(2000, 3));
    Cid watched = Cid.ofRaw(bytes(2000, 4));
    peer.send(Message.ofWants(List.of(Want.block(replaced, 1))));
    List<Want> all = List.of(Want.block(cancelled, 1), Want.block(kept, 1), Want.have(watched, 1));
    peer.send(new Message(all, true, List.of(), List.of()));
    peer.send(Message.ofWants(List.of(Want.cancel(cancelled))));
    peer.sync();

    for (int seed = 1; seed <= 4; seed++) {
      node.put(bytes(2000, seed));
    }

    until(() -> !peer.blocks().isEmpty() && peer.presences().contains(new Presence(watched, true)));
    assertThat(peer.blocks()).containsExactly(kept);
  }

  @Test
  void aWantThatIsNeverRepeatedLapses() throws Exception {
    node = nodes.start(builder -> builder.timeScale(200));
    peer = nodes.scripted(node);
    peer.send(Message.ofWants(List.of(Want.block(Cid.ofRaw(bytes(2000, 1)), 1))));
    peer.sync();
    // The node repeats a want of its own every 30 s, which tells when six minutes have passed.
    Cid missing = Cid.ofRaw(bytes(1, 3));
    var unused = node.get(missing, Duration.ofDays(1));
    until(() -> peer.count(missing, Want.Type.HAVE) > 14);

    node.put(bytes(2000, 1));
    Cid asked = node.put(bytes(2000, 2));
    peer.send(Message.ofWants(List.of(Want.block(asked, 1))));

    until(() -> !peer.blocks().isEmpty());
    assertThat(peer.blocks()).containsExactly(asked);
  }

  @Test
  void aDisconnectEndsAPeersWants() throws Exception {
    Cid forgotten = Cid.ofRaw(bytes(2000, 1));
    peer.send(Message.ofWants(List.of(Want.block(forgotten, 1))));
    peer.sync();
    node.disconnect(peer.id());
    until(() -> node.peers().isEmpty());
    peer.reconnect();

    node.put(bytes(2000, 1));
    Cid asked = node.put(bytes(2000, 2));
    peer.send(Message.ofWants(List.of(Want.block(asked, 1))));

    until(() -> !peer.blocks().isEmpty());
    assertThat(peer.blocks()).containsExactly(asked);
  }
}

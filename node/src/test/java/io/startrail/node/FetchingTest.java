package io.startrail.node;

import static io.startrail.bitswap.Want.Type.BLOCK;
import static io.startrail.bitswap.Want.Type.HAVE;
import static io.startrail.node.Nodes.LONG;
import static io.startrail.node.Nodes.bytes;
import static io.startrail.node.Nodes.done;
import static io.startrail.node.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Want;
import io.startrail.node.files.StoredFile;
import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class FetchingTest {
  private static final byte[] DATA = bytes(3000, 1);
  private static final Cid CID = Cid.ofRaw(DATA);

  @RegisterExtension final Nodes nodes = new Nodes();

  @Test
  void aHaveAfterADontHaveCountsAndTheOthersGetCancels() throws Exception {
    Node node = nodes.start();
    ScriptedPeer holder = nodes.scripted(node);
    ScriptedPeer other = nodes.scripted(node);
    CompletableFuture<byte[]> fetch = node.get(CID, LONG);
    until(() -> holder.count(CID, HAVE) > 0 && other.count(CID, HAVE) > 0);
    assertThat(node.switchboard().wants(CID.multihash().toBytes())).isTrue();

    holder.say(CID, false);
    holder.say(CID, true);
    until(() -> holder.count(CID, BLOCK) > 0);
    holder.reply(Message.ofBlocks(List.of(Block.of(CID, DATA))));

    assertThat(done(fetch)).isEqualTo(DATA);
    until(() -> other.gotCancel(CID));
    assertThat(other.count(CID, BLOCK)).isZero();
    assertThat(node.switchboard().wants(CID.multihash().toBytes())).isFalse();
  }

  @Test
  void aSourceThatSendsWrongBytesIsLeftForAnother() throws Exception {
    Node node = nodes.start(builder -> builder.timeScale(20));
    ScriptedPeer liar = nodes.scripted(node);
    ScriptedPeer honest = nodes.scripted(node);
    CompletableFuture<byte[]> fetch = node.get(CID, LONG);
    until(() -> liar.count(CID, HAVE) > 0);
    liar.say(CID, true);
    until(() -> liar.count(CID, BLOCK) > 0);
    liar.give(CID, bytes(3000, 2));
    honest.say(CID, true);

    until(() -> honest.count(CID, BLOCK) > 0);
    assertThat(fetch).isNotDone();
    honest.give(CID, DATA);
    assertThat(done(fetch)).isEqualTo(DATA);
    assertThat(node.has(Cid.ofRaw(bytes(3000, 2)))).isFalse();
  }

  @Test
  void wantsReachNewPeersAreRepeatedAndEndWithTheFetch() throws Exception {
    Node node = nodes.start(builder -> builder.timeScale(100));
    CompletableFuture<byte[]> fetch = node.get(CID, LONG.multipliedBy(10));
    ScriptedPeer late = nodes.scripted(node);

    until(() -> late.count(CID, HAVE) >= 2);
    fetch.cancel(false);

    until(() -> late.gotCancel(CID));
  }

  @Test
  void aBlockPutLocallyEndsTheFetch() throws Exception {
    Node node = nodes.start();
    CompletableFuture<byte[]> fetch = node.get(CID, LONG);
    until(() -> node.switchboard().wants(CID.multihash().toBytes()));

    node.put(DATA);

    assertThat(done(fetch)).isEqualTo(DATA);
  }

  @Test
  void aLongFileIsSpreadOverItsHoldersAFewBlocksAtATime() throws Exception {
    Node node = nodes.start(builder -> builder.timeScale(0.01));
    ScriptedPeer first = nodes.scripted(node);
    ScriptedPeer second = nodes.scripted(node);
    ScriptedPeer stranger = nodes.scripted(node);
    List<Cid> leaves = offerFile(node, 150, first, second);

    until(() -> askedFor(first, leaves, HAVE).size() + askedFor(second, leaves, HAVE).size() == 48);
    assertThat(askedFor(first, leaves, BLOCK)).hasSize(8);
    assertThat(askedFor(second, leaves, BLOCK))
        .hasSize(8)
        .doesNotContainAnyElementsOf(askedFor(first, leaves, BLOCK));
    stranger.sync();
    assertThat(askedFor(stranger, leaves, HAVE)).isEmpty();
  }

  @Test
  void aBlockQueuedAtASlowSourceMovesToAnIdleOne() throws Exception {
    Node node = nodes.start();
    ScriptedPeer slow = nodes.scripted(node);
    ScriptedPeer idle = nodes.scripted(node);
    Cid third = offerFile(node, 4, slow).get(2);
    until(() -> idle.count(third, HAVE) > 0);
    assertThat(slow.count(third, BLOCK)).isEqualTo(1);

    idle.say(third, true);

    until(() -> idle.count(third, BLOCK) > 0 && slow.gotCancel(third));
  }

  /** Starts a read whose root the holders have, and returns its leaves. */
  @SuppressWarnings("FutureReturnValueIgnored") // The read is never finished.
  private List<Cid> offerFile(Node node, int leaves, ScriptedPeer... holders) throws Exception {
    Node origin = nodes.start();
    StoredFile file = Nodes.add(origin, bytes(leaves * 100, 3), 100);
    node.readFile(file.root(), OutputStream.nullOutputStream(), LONG);
    for (ScriptedPeer holder : holders) {
      until(() -> holder.count(file.root(), HAVE) > 0);
      holder.say(file.root(), true);
      holder.sync();
    }
    holders[0].give(file.root(), done(origin.get(file.root(), LONG)));
    return file.blocks().subList(0, leaves);
  }

  private static List<Cid> askedFor(ScriptedPeer peer, List<Cid> cids, Want.Type type) {
    return cids.stream().filter(cid -> peer.count(cid, type) > 0).toList();
  }
}

package io.startrail.node;

import static io.startrail.bitswap.Want.Type.BLOCK;
import static io.startrail.bitswap.Want.Type.HAVE;
import static io.startrail.node.Nodes.LONG;
import static io.startrail.node.Nodes.add;
import static io.startrail.node.Nodes.bytes;
import static io.startrail.node.Nodes.done;
import static io.startrail.node.Nodes.link;
import static io.startrail.node.Nodes.read;
import static io.startrail.node.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.node.files.StoredFile;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ReadingLikeKuboTest {
  @RegisterExtension final Nodes nodes = new Nodes();

  @Test
  void aFileComesFromEveryProviderAndABystanderHearsNoWant() throws Exception {
    byte[] file = bytes(400_000, 1);
    Set<PeerId> senders = ConcurrentHashMap.newKeySet();
    Node reader =
        nodes.start(
            builder -> builder.readsLikeKubo(true).onBlock((from, cid, size) -> senders.add(from)));
    List<Node> providers = List.of(nodes.start(), nodes.start());
    Cid root = null;
    for (Node provider : providers) {
      root = add(provider, file, 2000).root();
      link(provider, reader);
      done(provider.provide(root.multihash()));
    }
    ScriptedPeer bystander = nodes.scripted(reader);

    assertThat(read(reader, root)).isEqualTo(file);

    assertThat(senders).hasSize(2);
    bystander.sync();
    assertThat(bystander.count(root, HAVE) + bystander.count(root, BLOCK)).isZero();
  }

  @Test
  void aNewcomerHearsOpenWantsAndABlockIsTakenFromAnybody() throws Exception {
    Node reader = nodes.start(builder -> builder.readsLikeKubo(true));
    byte[] data = bytes(2000, 2);
    Cid cid = Cid.ofRaw(data);
    CompletableFuture<byte[]> got = reader.get(cid, LONG);
    until(() -> reader.switchboard().wants(cid.multihash().toBytes()));
    ScriptedPeer silent = nodes.scripted(reader);
    ScriptedPeer other = nodes.scripted(reader);
    until(() -> silent.count(cid, HAVE) == 1 && other.count(cid, HAVE) == 1);

    silent.say(cid, true);
    until(() -> silent.count(cid, BLOCK) == 1);
    other.give(cid, data);

    assertThat(done(got)).isEqualTo(data);
    until(() -> silent.gotCancel(cid));
    assertThat(other.count(cid, BLOCK)).isZero();
  }

  @Test
  void leavesAreAskedForTenAtATime() throws Exception {
    Node origin = nodes.start();
    byte[] file = bytes(30 * 2000, 3);
    StoredFile stored = add(origin, file, 2000);
    List<Cid> leaves =
        IntStream.range(0, 30)
            .mapToObj(i -> Cid.ofRaw(Arrays.copyOfRange(file, 2000 * i, 2000 * i + 2000)))
            .toList();
    Node reader = nodes.start(builder -> builder.readsLikeKubo(true));
    ScriptedPeer peer = nodes.scripted(reader);
    var unused = reader.readFile(stored.root(), OutputStream.nullOutputStream(), LONG);
    until(() -> reader.switchboard().wants(stored.root().multihash().toBytes()));

    peer.give(stored.root(), done(origin.get(stored.root(), LONG)));
    until(() -> peer.count(leaves.get(9), BLOCK) == 1);
    assertThat(peer.count(leaves.get(10), BLOCK)).isZero();
    for (int i = 0; i < 6; i++) {
      peer.give(leaves.get(i), Arrays.copyOfRange(file, 2000 * i, 2000 * i + 2000));
    }
    until(() -> peer.count(leaves.get(19), BLOCK) == 1);
    assertThat(peer.count(leaves.get(20), BLOCK)).isZero();
  }
}

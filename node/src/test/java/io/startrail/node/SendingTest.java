package io.startrail.node;

import static io.startrail.node.Nodes.bytes;
import static io.startrail.node.Nodes.done;
import static io.startrail.node.Nodes.link;
import static io.startrail.node.Nodes.until;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.summingInt;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.node.net.Links;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SendingTest {
  @RegisterExtension final Nodes nodes = new Nodes();

  /** Lets bytes through, but while shut keeps their promises, as a full uplink does. */
  private static final class Gate extends ChannelOutboundHandlerAdapter {
    final Queue<ChannelPromise> held = new ConcurrentLinkedQueue<>();
    volatile boolean shut;

    @Override
    public void write(ChannelHandlerContext context, Object bytes, ChannelPromise promise) {
      context.write(bytes).addListener(done -> settle(promise));
    }

    private synchronized void settle(ChannelPromise promise) {
      if (shut) {
        held.add(promise);
      } else {
        promise.setSuccess();
      }
    }

    synchronized void open() {
      shut = false;
      held.forEach(ChannelPromise::setSuccess);
    }
  }

  private static CompletableFuture<Void> send(Node from, PeerId to, byte[] data) {
    byte[] frame = Message.ofBlocks(List.of(Block.of(Cid.ofRaw(data), data))).encode();
    return from.switchboard().sendBitswap(to.toBytes(), frame);
  }

  @ParameterizedTest
  @CsvSource({"nabu/v0.1.0, 3", "startrail-node, 1"})
  void framesKeepTheirOrderAndNabusStreamsStayUnderItsQuota(String agent, int streams)
      throws Exception {
    Node node = nodes.start();
    ScriptedPeer peer = nodes.scripted(node, agent);
    List<Cid> sent = new ArrayList<>();
    List<CompletableFuture<Void>> sends = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      sent.add(Cid.ofRaw(bytes(900_000, i)));
      sends.add(send(node, peer.id(), bytes(900_000, i)));
    }

    done(sends.get(4));
    until(() -> peer.received.size() == 5);
    assertThat(peer.blocks()).isEqualTo(sent);
    assertThat(
            peer.received.stream()
                .collect(groupingBy(item -> item.stream(), summingInt(item -> item.bytes()))))
        .hasSize(streams)
        .allSatisfy((stream, bytes) -> assertThat(streams == 1 || bytes < 2 << 20).isTrue());
  }

  @Test
  void blocksThatAreWrittenIntoALentBufferArrive() throws Exception {
    Node node = nodes.start();
    ScriptedPeer peer = nodes.scripted(node);
    List<byte[]> blocks = List.of(bytes(300_000, 1), new byte[0], bytes(100, 2));
    Consumer<ByteBuffer> encoder =
        out -> {
          assertThat(out.isDirect()).isTrue();
          for (byte[] data : blocks) {
            Block.writeHeader(Cid.ofRaw(data), data.length, out);
            out.put(data);
          }
        };

    done(node.switchboard().sendBlocks(peer.id().toBytes(), 400_000, encoder));
    until(() -> peer.received.size() == 1);
    assertThat(peer.blocks()).isEqualTo(blocks.stream().map(Cid::ofRaw).toList());
  }

  @Test
  void largeBlocksForKuboEachGetAWindowAndShortMessagesDoNotWaitForThem() throws Exception {
    Node node = nodes.start();
    ScriptedPeer peer = nodes.scripted(node, "kubo/0.43.1");
    Switchboard board = node.switchboard();
    List<Cid> blocks = new ArrayList<>();
    List<Presence> presences = new ArrayList<>();
    List<CompletableFuture<Void>> sends = new ArrayList<>();
    // In one task of the loop, so that all are queued before the first can leave.
    done(
        board.loop.call(
            () -> {
              for (int i = 0; i < 20; i++) {
                blocks.add(Cid.ofRaw(bytes(300_000, i)));
                sends.add(send(node, peer.id(), bytes(300_000, i)));
                presences.add(new Presence(blocks.get(i), true));
                byte[] have = Message.ofPresences(List.of(presences.get(i))).encode();
                sends.add(board.sendBitswap(peer.id().toBytes(), have));
              }
              return CompletableFuture.completedFuture(true);
            }));

    for (CompletableFuture<Void> send : sends) {
      done(send);
    }
    until(() -> peer.received.size() == 40);
    assertThat(peer.blocks()).containsExactlyInAnyOrderElementsOf(blocks);
    assertThat(peer.presences()).isEqualTo(presences);
    assertThat(peer.received.get(0).message().presences()).hasSize(1);
    assertThat(peer.received.stream().map(item -> item.stream()).distinct()).hasSize(12 + 1);
  }

  @Test
  void sendingNeverDials() throws Exception {
    Node node = nodes.start();
    Node other = nodes.start();
    link(node, other);
    node.disconnect(other.id());
    until(() -> node.peers().isEmpty());

    assertThatThrownBy(() -> done(send(node, other.id(), bytes(10, 1))))
        .hasMessageContaining("not connected");
  }

  @Test
  void aFullUplinkHoldsASendWhichCanBeCancelledOrOvertaken() throws Exception {
    Gate gate = new Gate();
    List<List<PeerId>> ends = new CopyOnWriteArrayList<>();
    Links links =
        new Links(
            (local, remote) -> {
              ends.add(List.of(local, remote));
              return ends.size() == 1 ? gate : new ChannelInboundHandlerAdapter();
            });
    Node sender = nodes.start(builder -> builder.links(links));
    Node reader = nodes.start(builder -> builder.links(links));
    link(sender, reader);
    assertThat(ends)
        .containsExactly(List.of(sender.id(), reader.id()), List.of(reader.id(), sender.id()));
    byte[] dropped = bytes(2_000_000, 1);
    byte[] next = bytes(2_000_000, 2);
    CompletableFuture<byte[]> never = reader.get(Cid.ofRaw(dropped), Nodes.LONG);
    CompletableFuture<byte[]> arrival = reader.get(Cid.ofRaw(next), Nodes.LONG);

    gate.shut = true;
    CompletableFuture<Void> held = send(sender, reader.id(), dropped);
    CompletableFuture<Void> queued = send(sender, reader.id(), next);
    until(() -> gate.held.size() >= 2);
    assertThat(held).isNotDone();
    held.cancel(false);

    CompletableFuture<?> lookup = sender.findProviders(Cid.ofRaw(next).multihash(), 1);
    // At most 20 records of 32 KiB pass, which is a third of the queued block.
    for (int i = 0; i < 20 && !lookup.isDone(); i++) {
      until(() -> !gate.held.isEmpty());
      gate.held.remove().setSuccess();
    }
    done(lookup);
    assertThat(queued).isNotDone();

    gate.open();
    done(queued);
    assertThat(done(arrival)).isEqualTo(next);
    assertThat(never).isNotDone();
  }
}

package io.startrail.node;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.ConnectionLimits;
import io.startrail.node.net.MessageStream;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.Swarm;
import io.startrail.node.secure.Identity;
import io.startrail.node.transport.Transports;
import io.startrail.wire.FieldWriter;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;

/** A peer on the real transport, whose every Bitswap message is written by the test. */
final class ScriptedPeer implements AutoCloseable {
  private static final Protocol BITSWAP =
      Protocol.prefixed("/ipfs/bitswap/1.2.0", Message.MAX_BYTES);

  record Received(MessageStream stream, Message message, int bytes) {}

  final List<Received> received = new CopyOnWriteArrayList<>();
  private final Threads threads = new Threads(null, false);
  private final Loop loop = new Loop(threads.eventLoop(), 1);
  private final Identity identity = Identity.generate(new SecureRandom());
  private final Swarm swarm = new Swarm(loop, identity, ConnectionLimits.DEFAULT);
  private final Node node;
  private MessageStream outbound;

  ScriptedPeer(Node node, String agent) throws Exception {
    this.node = node;
    Transports.addTo(swarm, loop, identity, null, null);
    swarm.serve(BITSWAP, this::record);
    swarm.serve(
        Protocol.prefixed("/ipfs/id/1.0.0", 0),
        new Protocol.Receiver() {
          @Override
          public void onAccepted(MessageStream stream) {
            stream.post(new FieldWriter().text(6, agent).toBytes());
          }

          @Override
          public void onMessage(MessageStream stream, byte[] frame) {}
        });
    reconnect();
  }

  void reconnect() throws Exception {
    Nodes.until(() -> swarm.peers().isEmpty());
    Nodes.done(loop.call(() -> swarm.connect(Transports.parsePeer(node.addresses().get(0)))));
    Nodes.awaitIdentified(node, id());
  }

  private void record(MessageStream stream, byte[] frame) {
    received.add(new Received(stream, Message.decode(frame), frame.length));
  }

  PeerId id() {
    return swarm.self().id();
  }

  void send(Message message) throws Exception {
    Nodes.done(loop.call(() -> write(message.encode())));
  }

  private CompletableFuture<Void> write(byte[] frame) {
    try {
      if (outbound == null || !outbound.isWritable()) {
        outbound = swarm.open(node.id(), BITSWAP, this::record);
      }
      return outbound.send(frame);
    } catch (IOException e) {
      return failedFuture(e);
    }
  }

  void say(Cid cid, boolean have) throws Exception {
    send(Message.ofPresences(List.of(new Presence(cid, have))));
  }

  void give(Cid cid, byte[] data) throws Exception {
    send(Message.ofBlocks(List.of(Block.of(cid, data))));
  }

  /** Replies on the stream that the node's last message came on, as Nabu does. */
  void reply(Message message) throws Exception {
    MessageStream stream = received.get(received.size() - 1).stream();
    Nodes.done(loop.call(() -> stream.send(message.encode())));
  }

  /** Returns once the node has handled all that was sent before. */
  void sync() throws Exception {
    Cid marker = Cid.ofRaw(Nodes.bytes(8, received.size() + 1_000_000L));
    send(Message.ofWants(List.of(Want.have(marker, 1), Want.cancel(marker))));
    Nodes.until(() -> presences().contains(new Presence(marker, false)));
  }

  long count(Cid cid, Want.Type type) {
    return all(Message::wants).stream()
        .filter(want -> want.cid().equals(cid) && want.type() == type && !want.cancel())
        .count();
  }

  boolean gotCancel(Cid cid) {
    return all(Message::wants).contains(Want.cancel(cid));
  }

  List<Presence> presences() {
    return all(Message::presences);
  }

  List<Cid> blocks() {
    return all(Message::blocks).stream().map(Block::identify).toList();
  }

  private <T> List<T> all(Function<Message, List<T>> part) {
    return received.stream().flatMap(item -> part.apply(item.message()).stream()).toList();
  }

  @Override
  public void close() {
    loop.stop();
    threads.stopAfter(() -> swarm.close(false));
  }
}

package io.startrail.it.nabu;

import static io.startrail.it.harness.Wait.PATIENCE;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.channel.EventLoop;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Want;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.ConnectionLimits;
import io.startrail.node.net.MessageStream;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.Swarm;
import io.startrail.node.secure.Identity;
import io.startrail.node.transport.Transports;
import io.startrail.wire.FieldWriter;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A closed-loop load generator with a fresh peer ID: each answer releases the next request. */
final class LoadClient {
  enum Request {
    WANT_HAVE,
    WANT_BLOCK,
    GET_PROVIDERS
  }

  private static final Protocol BITSWAP =
      Protocol.prefixed("/ipfs/bitswap/1.2.0", Message.MAX_BYTES);
  private static final Protocol DHT = Protocol.prefixed("/ipfs/kad/1.0.0", Message.MAX_BYTES);

  private final Swarm swarm;
  private final PeerAddress host;
  private final Request request;
  private final Iterator<Cid> unsent;
  private final CompletableFuture<Void> done = new CompletableFuture<>();
  private MessageStream wants;
  private int unanswered;

  private LoadClient(Loop loop, PeerAddress host, Request request, List<Cid> cids) {
    Identity identity = Identity.generate(new SecureRandom());
    this.swarm = new Swarm(loop, identity, ConnectionLimits.DEFAULT);
    this.host = host;
    this.request = request;
    this.unsent = cids.iterator();
    this.unanswered = cids.size();
    Transports.addTo(swarm, loop, identity, null, null);
    swarm.serve(BITSWAP, this::onBitswap);
  }

  /** Answers a second. A want-block counts as answered only by a block. */
  static double rate(EventLoop thread, String address, Request request, List<Cid> cids, int window)
      throws Exception {
    Loop loop = new Loop(thread, 1);
    LoadClient client = new LoadClient(loop, Transports.parsePeer(address), request, cids);
    try {
      loop.call(() -> client.swarm.connect(client.host)).get(PATIENCE.toSeconds(), SECONDS);
      long start = System.nanoTime();
      loop.execute(() -> client.send(window));
      client.done.get(PATIENCE.toSeconds(), SECONDS);
      return cids.size() * 1e9 / (System.nanoTime() - start);
    } finally {
      loop.execute(
          () -> {
            client.swarm.close(false);
            loop.stop();
          });
    }
  }

  private void send(int count) {
    try {
      for (int i = 0; i < count && unsent.hasNext(); i++) {
        send(unsent.next());
      }
    } catch (IOException e) {
      done.completeExceptionally(e);
    }
  }

  private void send(Cid cid) throws IOException {
    if (request == Request.GET_PROVIDERS) {
      byte[] query = new FieldWriter().varint(1, 3).bytes(2, cid.multihash().toBytes()).toBytes();
      swarm.open(host.id(), DHT, this::onProviders).post(query);
      return;
    }
    if (wants == null) {
      wants = swarm.open(host.id(), BITSWAP, this::onBitswap);
    }
    Want want = request == Request.WANT_HAVE ? Want.have(cid, 1) : Want.block(cid, 1);
    wants.post(Message.ofWants(List.of(want)).encode());
  }

  private void onProviders(MessageStream stream, byte[] unusedReply) {
    stream.close();
    answered(1);
  }

  private void onBitswap(MessageStream unusedStream, byte[] frame) {
    Message reply = Message.decode(frame);
    answered(request == Request.WANT_HAVE ? reply.presences().size() : reply.blocks().size());
  }

  private void answered(int count) {
    unanswered -= count;
    if (unanswered <= 0) {
      done.complete(null);
    }
    send(count);
  }
}

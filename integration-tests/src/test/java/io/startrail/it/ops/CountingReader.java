package io.startrail.it.ops;

import static io.startrail.it.harness.Wait.await;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Want;
import io.startrail.it.harness.BarePeer;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.Lab;
import io.startrail.kademlia.DhtMessage;
import io.startrail.node.net.Protocol;
import io.startrail.node.transport.Transports;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/** A reader that sends one request when told to, and counts the bytes of the blocks that come. */
final class CountingReader extends BarePeer {
  private static final Protocol BITSWAP =
      Protocol.prefixed("/ipfs/bitswap/1.2.0", Message.MAX_BYTES);
  private static final Protocol DHT = Protocol.prefixed("/ipfs/kad/1.0.0", DhtMessage.MAX_BYTES);

  private final Host host;
  private final AtomicLong received = new AtomicLong();

  CountingReader(Lab lab, Host host) {
    this.host = host;
    lab.afterTest(this::close);
    swarm.serve(BITSWAP, (stream, frame) -> count(frame));
    loop.call(() -> swarm.connect(Transports.parsePeer(host.address()))).join();
  }

  void want(Cid cid) {
    byte[] want = Message.ofWants(List.of(Want.block(cid, 1))).encode();
    send(BITSWAP, want, (stream, frame) -> count(frame));
  }

  void lookUp(Cid cid) {
    DhtMessage request = DhtMessage.request(DhtMessage.GET_PROVIDERS, cid.multihash().toBytes());
    send(DHT, request.encode(Scope.LOOPBACK), (stream, frame) -> stream.close());
  }

  /** Waits for the first block. */
  long bytesReceived() {
    return await("a block").until(received::get, bytes -> bytes > 0);
  }

  private void count(byte[] frame) {
    Message.decode(frame).blocks().forEach(block -> received.addAndGet(block.data().length));
  }

  private void send(Protocol protocol, byte[] message, Protocol.Receiver replies) {
    loop.call(
            () -> {
              try {
                swarm.open(host.id(), protocol, replies).post(message);
                return CompletableFuture.completedFuture(null);
              } catch (IOException e) {
                return CompletableFuture.failedFuture(e);
              }
            })
        .join();
  }
}

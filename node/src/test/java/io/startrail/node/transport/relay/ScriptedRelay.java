package io.startrail.node.transport.relay;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.net.MessageStream;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.Swarm;
import io.startrail.node.transport.api.Stream;
import io.startrail.wire.FieldWriter;
import io.startrail.wire.Fields;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** The relay's side of circuit relay v2, without any limit, on a test's swarm. */
public final class ScriptedRelay {
  private static final Protocol HOP = Protocol.prefixed("/libp2p/circuit/relay/0.2.0/hop", 4096);
  private static final Protocol STOP = Protocol.prefixed("/libp2p/circuit/relay/0.2.0/stop", 4096);
  private static final long RESERVATION_SECONDS = 60;

  /** Whoever has asked for a reservation, once for each time. */
  public final List<PeerId> asked = new CopyOnWriteArrayList<>();

  public final Swarm swarm;
  public volatile int answer = RelayMessages.OK;

  /** Whether it passes calls to peers that hold no reservation. */
  public volatile boolean callsAnybody;

  public ScriptedRelay(Swarm swarm) {
    this.swarm = swarm;
    swarm.serve(HOP, this::serve);
  }

  public PeerId id() {
    return swarm.self().id();
  }

  public Multiaddr circuit() {
    return swarm.own().listening().get(0).circuitOf(id());
  }

  static byte[] reply(long status, long expiry) {
    return new FieldWriter()
        .varint(1, 2)
        .message(3, new FieldWriter().varint(1, expiry))
        .varint(5, status)
        .toBytes();
  }

  static byte[] call(PeerId caller) {
    return new FieldWriter()
        .varint(1, 0)
        .message(2, new FieldWriter().bytes(1, caller.toBytes()))
        .toBytes();
  }

  private void serve(MessageStream stream, byte[] request) {
    Fields fields = Fields.parse(request);
    if (fields.varint(1) == 0) {
      asked.add(stream.peer());
      stream.post(reply(answer, Instant.now().getEpochSecond() + RESERVATION_SECONDS));
      return;
    }
    PeerId called = PeerId.decode(fields.message(2).bytes(1));
    if (!callsAnybody && !asked.contains(called)) {
      stream.post(reply(RelayMessages.NO_RESERVATION, 0));
      return;
    }
    try {
      swarm
          .open(called, STOP, (stop, status) -> join(stream, stop, Fields.parse(status).varint(4)))
          .post(call(stream.peer()));
    } catch (IOException gone) {
      stream.post(reply(203, 0));
    }
  }

  private static void join(MessageStream hop, MessageStream stop, long status) {
    hop.post(reply(status, 0));
    if (status == RelayMessages.OK) {
      Stream[] ends = new Stream[2];
      ends[0] = hop.switchToRawBytes(data -> pass(data, ends[1]));
      ends[1] = stop.switchToRawBytes(data -> pass(data, ends[0]));
      Futures.after(hop.ended(), stop::close);
      Futures.after(stop.ended(), hop::close);
    }
  }

  private static void pass(ByteBuf data, Stream to) {
    Futures.after(to.write(ByteBufUtil.getBytes(data)), () -> {});
  }
}

package io.startrail.testbed.link;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import java.nio.channels.ClosedChannelException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;

/**
 * One direction of one connection. A write waits for room in the send buffer, shares the node's
 * uplink, travels for the link's delay, and only then reaches the socket. Its promise completes
 * when the send buffer takes it, as a socket's would, and that is what bounds the queues here.
 */
final class Shaper {
  static final int SEND_BUFFER_BYTES = 64 * 1024;

  private record Blocked(ByteBuf bytes, ChannelPromise promise) {}

  private record Travelling(ByteBuf bytes, long due, long delay) {}

  private final ChannelHandlerContext context;
  private final Port port;
  private final Route route;
  private final LongSupplier clock;
  private final Uplink<LongConsumer>.Flow flow;
  private final Alarm arrival;
  private final Queue<Blocked> blocked = new ArrayDeque<>();
  private final Queue<ByteBuf> buffered = new ArrayDeque<>();
  private final Queue<Travelling> travelling = new ArrayDeque<>();
  private int bufferedBytes;
  private long lastDue;
  private boolean closed;

  /** Nothing arrives before {@code earliestArrival}. */
  Shaper(
      ChannelHandlerContext context,
      Port port,
      Route route,
      LongSupplier clock,
      long earliestArrival) {
    this.context = context;
    this.port = port;
    this.route = route;
    this.clock = clock;
    this.flow = port.newFlow();
    this.arrival = new Alarm(context.executor(), clock, this::arrive);
    this.lastDue = earliestArrival;
  }

  void write(ByteBuf bytes, ChannelPromise promise) {
    blocked.add(new Blocked(bytes, promise));
    if (closed) {
      failBlocked();
    } else {
      admit();
    }
  }

  /** What has left the uplink is handed over at once, ahead of the close. The rest is lost. */
  void close() {
    if (closed) {
      return;
    }
    closed = true;
    port.abandon(flow);
    buffered.forEach(ByteBuf::release);
    buffered.clear();
    while (!travelling.isEmpty()) {
      toSocket(travelling.remove().bytes());
    }
    context.flush();
    failBlocked();
  }

  private void admit() {
    while (!closed && bufferedBytes < SEND_BUFFER_BYTES && !blocked.isEmpty()) {
      Blocked write = blocked.remove();
      int size = write.bytes().readableBytes();
      bufferedBytes += size;
      buffered.add(write.bytes());
      port.send(flow, size, this::depart);
      write.promise().trySuccess();
    }
  }

  private void depart(long nanos) {
    if (closed) {
      return;
    }
    ByteBuf bytes = buffered.remove();
    bufferedBytes -= bytes.readableBytes();
    route.carried(bytes.readableBytes());
    long delay = route.nextDelayNanos();
    lastDue = Math.max(lastDue, nanos + delay);
    travelling.add(new Travelling(bytes, lastDue, delay));
    arrival.ringBy(travelling.element().due());
    admit();
  }

  private void arrive() {
    long now = clock.getAsLong();
    while (!travelling.isEmpty() && travelling.element().due() <= now + Alarm.EARLY_NANOS) {
      Travelling packet = travelling.remove();
      route.arrived(packet.delay(), now - packet.due());
      toSocket(packet.bytes());
    }
    context.flush();
    if (!travelling.isEmpty()) {
      arrival.ringBy(travelling.element().due());
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A failed socket write closes the channel.
  private void toSocket(ByteBuf bytes) {
    context.write(bytes);
  }

  private void failBlocked() {
    while (!blocked.isEmpty()) {
      Blocked write = blocked.remove();
      write.bytes().release();
      write.promise().tryFailure(new ClosedChannelException());
    }
  }
}

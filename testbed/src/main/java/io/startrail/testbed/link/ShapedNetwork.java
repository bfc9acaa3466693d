package io.startrail.testbed.link;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The links of one swarm. Until {@link #start} they are bare loopback and count nothing, so that
 * the swarm is set up quickly. Callers speak in scenario time; the time scale is applied here.
 */
public final class ShapedNetwork {
  /** One-way delays. Jitter is the largest deviation, as a fraction of the delay. */
  public record Delays(Duration withinRegion, Duration betweenRegions, double jitter) {}

  private final Delays delays;
  private final double timeScale;
  private final LongSupplier clock;
  private final AtomicLong nextSeed;
  private final Lateness lateness = new Lateness();
  private volatile boolean started;

  public ShapedNetwork(Delays delays, double timeScale, long seed, LongSupplier realNanos) {
    this.delays = delays;
    this.timeScale = timeScale;
    this.nextSeed = new AtomicLong(seed);
    this.clock = realNanos;
  }

  public NodeAttachment attachment(int region, long uplinkBytesPerSecond) {
    return new NodeAttachment(region, uplinkBytesPerSecond * timeScale);
  }

  public void start() {
    started = true;
  }

  /** The delay that the machine added to the links, as a fraction of the delay asked for. */
  public double addedDelay() {
    return lateness.shareOfDelay();
  }

  /** Goes first in the pipeline of {@code from}'s end of a connection. */
  public ChannelHandler link(NodeAttachment from, NodeAttachment to) {
    boolean local = from.region() == to.region();
    Duration latency = local ? delays.withinRegion() : delays.betweenRegions();
    long realNanos = Math.round(latency.toNanos() / timeScale);
    long seed = nextSeed.getAndIncrement();
    return new Link(from, new Route(from, local, realNanos, delays.jitter(), seed, lateness));
  }

  private final class Link extends ChannelDuplexHandler {
    private final NodeAttachment from;
    private final Route route;
    private final boolean needsHandshake = started;
    private final long opened = clock.getAsLong();
    private @Nullable Shaper shaper;

    Link(NodeAttachment from, Route route) {
      this.from = from;
      this.route = route;
    }

    @Override
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise)
        throws Exception {
      if (!started || !context.channel().isOpen()) {
        super.write(context, message, promise);
        return;
      }
      if (shaper == null) {
        Port port = from.port(context.executor(), clock);
        shaper = new Shaper(context, port, route, clock, earliestArrival(context));
      }
      shaper.write((ByteBuf) message, promise);
    }

    @Override
    public void close(ChannelHandlerContext context, ChannelPromise promise) throws Exception {
      closeShaper();
      super.close(context, promise);
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) throws Exception {
      closeShaper();
      super.channelInactive(context);
    }

    /** Loopback connects at once, but over TCP a dialer's first bytes follow a round trip. */
    private long earliestArrival(ChannelHandlerContext context) {
      boolean dialed = context.channel().parent() == null;
      return opened + (needsHandshake && dialed ? 3 * route.latencyNanos() : 0);
    }

    private void closeShaper() {
      if (shaper != null) {
        shaper.close();
      }
    }
  }
}

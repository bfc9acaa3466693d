package io.startrail.it.harness;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.ConnectionLimits;
import io.startrail.node.net.Swarm;
import io.startrail.node.secure.Identity;
import io.startrail.node.transport.Transports;
import java.security.SecureRandom;
import java.util.concurrent.TimeUnit;

/**
 * A peer on the real transports that says nothing of its own, so a test writes all its messages.
 */
public abstract class BarePeer implements AutoCloseable {
  private final EventLoopGroup group =
      new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
  private final Identity identity = Identity.generate(new SecureRandom());
  protected final Loop loop = new Loop(group.next(), 1);
  protected final Swarm swarm = new Swarm(loop, identity, ConnectionLimits.DEFAULT);

  protected BarePeer() {
    Transports.addTo(swarm, loop, identity, null, null);
  }

  @Override
  public void close() {
    loop.stop();
    group.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
  }
}

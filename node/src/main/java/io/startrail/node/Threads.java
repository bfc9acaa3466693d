package io.startrail.node;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.Future;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;

/** A node's threads, all daemons: an event loop unless one is shared, and two for a disk store. */
final class Threads {
  private static final int DISK_THREADS = 2;
  private static final int MAX_DISK_TASKS = 65_536;
  private static final int STOP_SECONDS = 5;

  private final boolean ownsLoop;
  private final EventLoopGroup group;
  private final EventLoop eventLoop;
  private final @Nullable ExecutorService disk;

  Threads(@Nullable EventLoopGroup shared, boolean usesDisk) {
    ownsLoop = shared == null;
    group =
        shared != null
            ? shared
            : new MultiThreadIoEventLoopGroup(
                1, new DefaultThreadFactory("node", true), NioIoHandler.newFactory());
    eventLoop = group.next();
    disk =
        usesDisk
            ? new ThreadPoolExecutor(
                DISK_THREADS,
                DISK_THREADS,
                0,
                SECONDS,
                new LinkedBlockingQueue<>(MAX_DISK_TASKS),
                new DefaultThreadFactory("node-disk", true))
            : null;
  }

  EventLoop eventLoop() {
    return eventLoop;
  }

  Executor disk() {
    return disk != null ? disk : Runnable::run;
  }

  /** Runs a last task on the loop and waits for it, unless called from there. */
  void stopAfter(Runnable lastTask) {
    if (!eventLoop.isShuttingDown()) {
      await(eventLoop.submit(lastTask));
      // A closed socket keeps its port until the selector's next round, which a timer waits for.
      await(eventLoop.schedule(() -> {}, 1, MILLISECONDS));
    }
    if (disk != null) {
      disk.shutdown();
    }
    if (ownsLoop) {
      await(group.shutdownGracefully(0, STOP_SECONDS, SECONDS));
    }
  }

  private void await(Future<?> future) {
    if (!eventLoop.inEventLoop()) {
      future.awaitUninterruptibly(STOP_SECONDS, SECONDS);
    }
  }
}

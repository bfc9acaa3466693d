package io.startrail.cli;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.startrail.node.Node;
import io.startrail.node.NodeBuilder;
import io.startrail.node.Role;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** The demo's plain nodes, in this JVM. Whoever starts one closes it. */
final class DemoSwarm implements AutoCloseable {
  static final String LOOPBACK = "/ip4/127.0.0.1/tcp/0";
  static final int LEAF_BYTES = 256 << 10;
  static final Duration PATIENCE = Duration.ofSeconds(20);

  private static final int THREADS = 2;

  private final EventLoopGroup loops;

  /** A DHT node that holds no content, and that everyone else joins through. */
  private final Node router;

  private DemoSwarm(EventLoopGroup loops, Node router) {
    this.loops = loops;
    this.router = router;
  }

  static DemoSwarm start() throws IOException {
    EventLoopGroup loops =
        new MultiThreadIoEventLoopGroup(
            THREADS, new DefaultThreadFactory("demo", true), NioIoHandler.newFactory());
    return new DemoSwarm(
        loops, Node.builder().eventLoops(loops).inMemory().listen(List.of(LOOPBACK)).start());
  }

  String routerAddress() {
    return router.addresses().get(0);
  }

  /** Its blocks are on disk, so that a large file needs no large heap. */
  Node origin(String name) throws IOException, InterruptedException {
    return join(
        Node.builder().repo(Workspace.directory().resolve(name)).listen(List.of(LOOPBACK)),
        List.of(routerAddress()));
  }

  /** Like a browser, it stores and serves nothing. */
  Node client(String... knows) throws IOException, InterruptedException {
    return join(Node.builder().role(Role.LIGHT).inMemory().listen(List.of()), List.of(knows));
  }

  /** Waits for the work. On a failure the error is "could not" and then the step. */
  static <T> T finish(String step, Duration patience, CompletableFuture<T> work)
      throws InterruptedException {
    try {
      return work.get(patience.toMillis(), TimeUnit.MILLISECONDS);
    } catch (ExecutionException | TimeoutException e) {
      Throwable cause = e.getCause() == null ? e : e.getCause();
      throw new Failure(
          "could not "
              + step
              + (cause instanceof TimeoutException
                  ? " within " + Units.duration(patience)
                  : ": " + cause.getMessage()));
    }
  }

  @Override
  public void close() {
    router.close();
    loops.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2, TimeUnit.SECONDS);
  }

  private Node join(NodeBuilder builder, List<String> bootstrap)
      throws IOException, InterruptedException {
    Node node = builder.eventLoops(loops).bootstrap(bootstrap).start();
    finish("join the swarm", PATIENCE, node.joined());
    return node;
  }
}

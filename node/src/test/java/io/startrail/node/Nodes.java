package io.startrail.node;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.node.files.StoredFile;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Starts seeded nodes for a test, stops them, and fails the test if a callback threw. */
public final class Nodes implements AfterEachCallback {
  static final Duration LONG = Duration.ofMinutes(30);

  private final List<Throwable> uncaught = new CopyOnWriteArrayList<>();
  private final List<Node> started = new ArrayList<>();
  private final List<ScriptedPeer> scripted = new ArrayList<>();
  private final EventLoopGroup loops =
      new MultiThreadIoEventLoopGroup(
          2,
          new DefaultThreadFactory("test-node", true) {
            @Override
            public Thread newThread(Runnable task) {
              Thread thread = super.newThread(task);
              thread.setUncaughtExceptionHandler((where, thrown) -> uncaught.add(thrown));
              return thread;
            }
          },
          NioIoHandler.newFactory());

  Node start() throws IOException {
    return start(builder -> builder);
  }

  Node start(UnaryOperator<NodeBuilder> settings) throws IOException {
    Node node = settings.apply(Node.builder().eventLoops(loops).seed(started.size())).start();
    started.add(node);
    return node;
  }

  ScriptedPeer scripted(Node node) throws Exception {
    return scripted(node, "scripted");
  }

  ScriptedPeer scripted(Node node, String agent) throws Exception {
    ScriptedPeer peer = new ScriptedPeer(node, agent);
    scripted.add(peer);
    return peer;
  }

  @Override
  public void afterEach(ExtensionContext context) {
    scripted.forEach(ScriptedPeer::close);
    started.forEach(Node::close);
    loops.shutdownGracefully(0, 5, SECONDS).awaitUninterruptibly();
    assertThat(uncaught).isEmpty();
  }

  static void link(Node from, Node to) throws Exception {
    done(from.connect(to.addresses().get(0)));
    awaitIdentified(to, from.id());
  }

  static void awaitIdentified(Node node, PeerId peer) throws Exception {
    until(() -> node.peers().contains(peer));
    done(node.switchboard().loop.call(() -> node.switchboard().swarm.identified(peer)));
  }

  public static <T> T done(CompletableFuture<T> future) throws Exception {
    return future.get(60, SECONDS);
  }

  public static void until(Callable<Boolean> condition) {
    Awaitility.await()
        .dontCatchUncaughtExceptions()
        .pollInterval(Duration.ofMillis(5))
        .atMost(60, SECONDS)
        .until(condition);
  }

  public static byte[] bytes(int length, long seed) {
    byte[] data = new byte[length];
    new Random(seed).nextBytes(data);
    return data;
  }

  static StoredFile add(Node node, byte[] data, int leafBytes) throws IOException {
    return node.addFile(new ByteArrayInputStream(data), leafBytes);
  }

  static byte[] read(Node node, Cid root) throws Exception {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    assertThat(done(node.readFile(root, out, LONG))).isEqualTo(out.size());
    return out.toByteArray();
  }
}

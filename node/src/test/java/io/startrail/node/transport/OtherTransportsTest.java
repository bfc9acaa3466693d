package io.startrail.node.transport;

import static io.startrail.node.Nodes.bytes;
import static io.startrail.node.Nodes.done;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.channel.DefaultEventLoop;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.ConnectionLimits;
import io.startrail.node.net.MessageStream;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.Swarm;
import io.startrail.node.secure.Identity;
import io.startrail.node.transport.api.Transport;
import io.startrail.node.transport.upgrade.Upgrader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Swarms that have no TCP, on transports that the main code has never heard of. */
class OtherTransportsTest {
  private static final Protocol ECHO = Protocol.prefixed("/echo", 2 << 20);

  /** This kind of event loop cannot take a socket. */
  private final DefaultEventLoop thread = new DefaultEventLoop();

  private final Loop loop = new Loop(thread, 1);
  private final Random random = new Random(1);
  private final List<Swarm> swarms = new ArrayList<>();

  @AfterEach
  void stop() throws Exception {
    onLoop(() -> swarms.forEach(swarm -> swarm.close(false)));
    loop.stop();
    thread.shutdownGracefully(0, 5, SECONDS).awaitUninterruptibly();
  }

  private void onLoop(Runnable task) throws Exception {
    done(CompletableFuture.runAsync(task, loop));
  }

  private Swarm start(Multiaddr address, Function<Upgrader, Transport> transport) throws Exception {
    Identity identity = Identity.generate(random);
    Swarm swarm = new Swarm(loop, identity, ConnectionLimits.DEFAULT);
    swarm.addTransport(transport.apply(new Upgrader(loop, identity)));
    swarm.serve(ECHO, MessageStream::post);
    swarms.add(swarm);
    onLoop(() -> swarm.listen(List.of(address)));
    return swarm;
  }

  private Swarm inMemoryAt(String ip) throws Exception {
    Multiaddr home = Multiaddr.parse("/ip4/" + ip + "/udp/1");
    return start(home, upgrader -> new MemoryTransport(loop, upgrader, home));
  }

  private static PeerId idOf(Swarm swarm) {
    return swarm.self().id();
  }

  private void connect(Swarm from, Swarm to) throws Exception {
    done(loop.call(() -> from.connect(new PeerAddress(idOf(to), to.own().listening()))));
    done(loop.call(() -> from.identified(idOf(to))));
    done(loop.call(() -> to.identified(idOf(from))));
  }

  private byte[] echo(Swarm from, Swarm to, byte[] message) throws Exception {
    CompletableFuture<byte[]> reply = new CompletableFuture<>();
    loop.execute(
        () -> {
          try {
            from.open(idOf(to), ECHO, (stream, echoed) -> reply.complete(echoed)).post(message);
          } catch (IOException e) {
            reply.completeExceptionally(e);
          }
        });
    return done(reply);
  }

  @Test
  void swarmsIdentifyEachOtherAndExchangeMessagesInMemory() throws Exception {
    Swarm dialler = inMemoryAt("10.0.0.1");
    Swarm listener = inMemoryAt("10.0.0.2");
    connect(dialler, listener);

    assertThat(listener.infoOf(idOf(dialler)).addresses())
        .containsExactly(Multiaddr.parse("/ip4/10.0.0.1/udp/1"));
    assertThat(listener.dialledIn()).isEqualTo(1);
    assertThat(echo(listener, dialler, bytes(1 << 20, 1))).isEqualTo(bytes(1 << 20, 1));
  }

  @Test
  void theConnectionsScopeDecidesWhatAPeerIsToldAndServed() throws Exception {
    Swarm node = inMemoryAt("10.0.0.1");
    Swarm neighbour = inMemoryAt("10.0.0.2");
    Swarm stranger = inMemoryAt("11.0.0.1");
    onLoop(() -> node.restrict(ECHO.id(), scope -> scope != Scope.PUBLIC));
    connect(neighbour, node);
    connect(stranger, node);

    assertThat(neighbour.infoOf(idOf(node)).addresses()).isEqualTo(node.own().listening());
    assertThat(neighbour.infoOf(idOf(node)).protocols()).contains(ECHO.id());
    assertThat(stranger.infoOf(idOf(node)).addresses()).isEmpty();
    assertThat(stranger.infoOf(idOf(node)).protocols()).isNotEmpty().doesNotContain(ECHO.id());
  }

  @Test
  void anAddressOfNoRegisteredTransportIsNeitherDialledNorBound() throws Exception {
    Swarm swarm = inMemoryAt("10.0.0.1");
    List<Multiaddr> tcp = List.of(Multiaddr.parse("/ip4/127.0.0.1/tcp/0"));
    PeerAddress peer = new PeerAddress(Identity.generate(random).id(), tcp);

    onLoop(() -> swarm.listen(tcp));

    assertThat(swarm.bindFailures()).containsOnlyKeys("/ip4/127.0.0.1/tcp/0");
    assertThatThrownBy(() -> done(loop.call(() -> swarm.connect(peer))))
        .hasMessageContaining("this node cannot dial /ip4/127.0.0.1/tcp/0");
  }
}

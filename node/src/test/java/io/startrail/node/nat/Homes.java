package io.startrail.node.nat;

import static io.startrail.node.Nodes.done;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.channel.DefaultEventLoop;
import io.startrail.addresses.AddressKind;
import io.startrail.addresses.AnnounceRules;
import io.startrail.addresses.Dns;
import io.startrail.addresses.IpText;
import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.ConnectionLimits;
import io.startrail.node.net.Swarm;
import io.startrail.node.secure.Identity;
import io.startrail.node.transport.MemoryTransport;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Endpoint;
import io.startrail.node.transport.api.Transport;
import io.startrail.node.transport.relay.Circuits;
import io.startrail.node.transport.relay.ScriptedRelay;
import io.startrail.node.transport.upgrade.Upgrader;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Swarms in memory, some of them behind a NAT that lets in only those whom they have sent to. */
final class Homes implements AfterEachCallback {
  /** Every name resolves to this. */
  static final String NAMED_IP = "10.0.0.9";

  private final DefaultEventLoop thread = new DefaultEventLoop();
  final Loop loop = new Loop(thread, 100);

  /** Where anybody has dialled or punched. */
  final List<Multiaddr> sentTo = new CopyOnWriteArrayList<>();

  /** Whether the NATs change ports, so that no punch gets through. */
  volatile boolean strict;

  private final Random random = new Random(1);
  private final List<Swarm> swarms = new ArrayList<>();
  private final Set<Multiaddr> behindNat = new HashSet<>();
  private final Set<List<Multiaddr>> holes = new HashSet<>();

  record Member(Swarm swarm, Circuits circuits, RelayDialer dialer) {
    PeerId id() {
      return swarm.self().id();
    }
  }

  static Multiaddr at(String ip) {
    return Multiaddr.quic(IpText.parse(ip), 1);
  }

  <T> T onLoop(Callable<T> task) throws Exception {
    return thread.submit(task).get(60, SECONDS);
  }

  Member open(String ip) throws Exception {
    return onLoop(
        () -> {
          Identity identity = Identity.generate(random);
          Swarm swarm =
              new Swarm(loop, identity, ConnectionLimits.NONE, AnnounceRules.NONE, new OneName());
          Upgrader upgrader = new Upgrader(loop, identity);
          swarm.addTransport(new Router(new MemoryTransport(loop, upgrader, at(ip)), at(ip)));
          Circuits circuits = new Circuits(loop, swarm, upgrader);
          HolePunching punching = new HolePunching(loop, swarm, circuits);
          swarm.listen(List.of(at(ip)));
          swarms.add(swarm);
          return new Member(swarm, circuits, new RelayDialer(loop, swarm, circuits, punching));
        });
  }

  Member behindNat(String ip) throws Exception {
    onLoop(() -> behindNat.add(at(ip)));
    return open(ip);
  }

  ScriptedRelay relay(String ip) throws Exception {
    Swarm swarm = open(ip).swarm();
    return onLoop(() -> new ScriptedRelay(swarm));
  }

  void connect(Member from, Swarm to) throws Exception {
    done(loop.call(() -> from.swarm().connect(to.self())));
    done(loop.call(() -> from.swarm().identified(to.self().id())));
  }

  @Override
  public void afterEach(ExtensionContext context) throws Exception {
    done(CompletableFuture.runAsync(() -> swarms.forEach(swarm -> swarm.close(false)), loop));
    loop.stop();
    thread.shutdownGracefully(0, 5, SECONDS).awaitUninterruptibly();
  }

  private static final class OneName implements Dns {
    @Override
    public CompletableFuture<List<InetAddress>> addresses(String name) {
      return completedFuture(List.of(IpText.parse(NAMED_IP)));
    }

    @Override
    public CompletableFuture<Txt> txt(String name) {
      return failedFuture(new IOException("no such record"));
    }
  }

  private final class Router implements Transport {
    private final Transport wire;
    private final Multiaddr home;

    Router(Transport wire, Multiaddr home) {
      this.wire = wire;
      this.home = home;
    }

    @Override
    public String name() {
      return wire.name();
    }

    @Override
    public boolean handles(Multiaddr address) {
      return address.kind() == AddressKind.QUIC;
    }

    @Override
    public CompletableFuture<Connection> dial(PeerId peer, Multiaddr address) {
      sentTo.add(address);
      return behindNat.contains(address) && (strict || !holes.contains(List.of(address, home)))
          ? failedFuture(new IOException("no answer"))
          : wire.dial(peer, address);
    }

    @Override
    public CompletableFuture<Connection> punch(PeerId peer, Multiaddr address, boolean asClient) {
      holes.add(List.of(home, address));
      CompletableFuture<Connection> result = new CompletableFuture<>();
      if (asClient) {
        keepDialling(peer, address, result);
      }
      return result;
    }

    private void keepDialling(PeerId peer, Multiaddr to, CompletableFuture<Connection> result) {
      if (!result.isDone()) {
        Futures.when(
            dial(peer, to),
            result::complete,
            failure -> loop.after(Duration.ofSeconds(1), () -> keepDialling(peer, to, result)));
      }
    }

    @Override
    public Endpoint listen(Multiaddr address, Acceptor acceptor) throws IOException {
      return wire.listen(address, acceptor);
    }

    @Override
    public void close(boolean abruptly) {
      wire.close(abruptly);
    }
  }
}

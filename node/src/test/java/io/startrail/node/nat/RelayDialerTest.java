package io.startrail.node.nat;

import static io.startrail.node.Nodes.done;
import static io.startrail.node.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.addresses.DialBacks;
import io.startrail.addresses.IpText;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.common.Futures;
import io.startrail.node.nat.Homes.Member;
import io.startrail.node.net.MessageStream;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.RelayedConnection;
import io.startrail.node.transport.relay.ScriptedRelay;
import io.startrail.wire.Framing;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RelayDialerTest {
  private static final Protocol PING = new Protocol("/ipfs/ping/1.0.0", () -> Framing.fixed(32));
  private static final Protocol BLOCKS = new Protocol("/blocks", () -> Framing.fixed(32));

  @RegisterExtension final Homes homes = new Homes();
  private ScriptedRelay relay;
  private Member publisher;

  @BeforeEach
  void start() throws Exception {
    relay = homes.relay("11.0.0.1");
    publisher = reservedAt(relay, homes.behindNat("11.0.0.2"));
  }

  private Member reservedAt(ScriptedRelay at, Member member) throws Exception {
    homes.connect(member, at.swarm);
    done(homes.loop.call(() -> member.circuits().reserve(at.id())));
    return member;
  }

  private CompletableFuture<Void> dial(Member from, Member to, Multiaddr... addresses) {
    PeerAddress target = new PeerAddress(to.id(), List.of(addresses), Scope.PUBLIC);
    return homes.loop.call(() -> from.dialer().connect(target));
  }

  /** A circuit that no direct connection can follow. */
  private RelayedConnection circuit(Member from, ScriptedRelay through, Member to)
      throws Exception {
    homes.strict = true;
    homes.connect(from, through.swarm);
    return done(homes.loop.call(() -> from.circuits().dial(through.id(), to.id())));
  }

  /** Gives the first answer, or null if the stream ends without one. */
  private byte[] send(RelayedConnection on, Protocol protocol) throws Exception {
    CompletableFuture<byte[]> answer = new CompletableFuture<>();
    homes.onLoop(
        () -> {
          MessageStream stream = on.open(protocol, (from, message) -> answer.complete(message));
          Futures.after(stream.ended(), () -> answer.complete(null));
          return stream.send(new byte[32]);
        });
    return done(answer);
  }

  @Test
  void aPeerAtHomeDialsBackAndTheCircuitIsFreed() throws Exception {
    Member cache = homes.open("11.0.0.3");

    done(dial(cache, publisher, relay.circuit()));

    assertThat(cache.swarm().ipOf(publisher.id())).isEqualTo(IpText.parse("11.0.0.2"));
    assertThat(homes.sentTo).doesNotContain(Homes.at("11.0.0.2"));
    until(() -> homes.onLoop(() -> !publisher.swarm().relayed().has(cache.id())));
  }

  @Test
  void aHoleIsPunchedThroughTwoNatsAndIsNoProofOfAWayIn() throws Exception {
    Member cache = homes.behindNat("11.0.0.3");
    Reachability reachability = new Reachability(homes.loop, publisher.swarm());
    done(CompletableFuture.runAsync(reachability::start, homes.loop));

    done(dial(cache, publisher, Homes.at("11.0.0.2"), relay.circuit()));

    until(() -> publisher.swarm().peers().contains(cache.id()));
    assertThat(reachability.verdict()).isEqualTo(DialBacks.Verdict.UNKNOWN);
    assertThat(publisher.swarm().dialledIn()).isZero();
  }

  @Test
  void aPeerThatCallsAgainWithinTheSameRoundIsAnswered() throws Exception {
    Member cache = homes.behindNat("11.0.0.3");
    done(dial(cache, publisher, relay.circuit()));
    until(() -> homes.onLoop(() -> !publisher.swarm().relayed().has(cache.id())));
    homes.loop.execute(() -> cache.swarm().disconnect(publisher.id()));
    until(() -> !publisher.swarm().peers().contains(cache.id()));

    done(dial(cache, publisher, relay.circuit()));

    assertThat(cache.swarm().peers()).contains(publisher.id());
  }

  @Test
  void theNextRelayIsAskedIfOneIsGoneOrRefuses() throws Exception {
    Multiaddr gone = Homes.at("11.0.0.4").circuitOf(homes.behindNat("11.0.0.4").id());
    Member cache = homes.open("11.0.0.3");
    ScriptedRelay refusing = homes.relay("11.0.0.5");
    homes.connect(cache, refusing.swarm);

    done(dial(cache, publisher, gone, refusing.circuit(), relay.circuit()));

    assertThat(cache.swarm().peers()).contains(publisher.id());
  }

  @Test
  void aFailureNamesItsCause() throws Exception {
    Member cache = homes.open("11.0.0.3");
    Member unreserved = homes.behindNat("11.0.0.4");
    homes.connect(unreserved, relay.swarm);
    Multiaddr noRelay = Homes.at("11.0.0.6").circuitOf(homes.open("11.0.0.6").id());
    Multiaddr dark = Homes.at("11.0.0.7").circuitOf(homes.behindNat("11.0.0.7").id());

    Map.of(
            relay.circuit(),
            "its relay has no reservation for it",
            noRelay,
            "its relay does not relay",
            dark,
            "its relay cannot be dialled")
        .forEach(
            (address, cause) ->
                assertThatThrownBy(() -> done(dial(cache, unreserved, address)))
                    .hasMessageContaining(cause));
  }

  @Test
  void aPunchThatDoesNotGetThroughIsNamedAndConnectsNobody() throws Exception {
    homes.strict = true;
    Member cache = homes.behindNat("11.0.0.3");
    CompletableFuture<Void> dial = dial(cache, publisher, relay.circuit());
    until(() -> homes.sentTo.contains(Homes.at("11.0.0.2")));
    assertThat(cache.swarm().peers()).containsExactly(relay.id());

    homes.loop.execute(() -> relay.swarm.disconnect(publisher.id()));

    assertThatThrownBy(() -> done(dial)).hasMessageContaining("the hole punch failed");
  }

  @Test
  void aRelayWithoutOurReservationCannotBringCalls() throws Exception {
    ScriptedRelay pushy = homes.relay("11.0.0.5");
    pushy.callsAnybody = true;
    homes.connect(publisher, pushy.swarm);

    assertThatThrownBy(() -> done(dial(homes.open("11.0.0.3"), publisher, pushy.circuit())))
        .hasMessageContaining("no reservation");
  }

  @Test
  void aCircuitCarriesPingAndNoOtherProtocolAndOnlySoMuch() throws Exception {
    homes.loop.execute(() -> publisher.swarm().serve(BLOCKS, MessageStream::post));
    RelayedConnection circuit = circuit(homes.behindNat("11.0.0.3"), relay, publisher);

    assertThat(send(circuit, PING)).hasSize(32);
    assertThat(send(circuit, BLOCKS)).isNull();
    assertThat(publisher.swarm().peers()).containsExactly(relay.id());

    CompletableFuture<Void> flood =
        homes.onLoop(() -> circuit.open(PING, (from, echo) -> {}).send(new byte[200_000]));
    assertThatThrownBy(() -> done(flood)).hasRootCauseInstanceOf(IOException.class);
    done(circuit.closed());
  }

  @Test
  void aPeerBehindARelayOnTheLanIsStillAStranger() throws Exception {
    ScriptedRelay onLan = homes.relay("10.0.0.1");
    Member called = reservedAt(onLan, homes.open("10.0.0.2"));
    Member caller = homes.open("10.0.0.3");

    RelayedConnection circuit = circuit(caller, onLan, called);

    PeerAddress told = done(homes.loop.call(circuit::identified));
    assertThat(told.source()).isEqualTo(Scope.PUBLIC);
    assertThat(told.addresses()).isEmpty();
    assertThat(caller.swarm().ipOf(called.id())).isNull();
  }

  @Test
  void aStrangersRelayNameCannotLeadIntoTheLan() throws Exception {
    ScriptedRelay onLan = homes.relay(Homes.NAMED_IP);
    Multiaddr named = Multiaddr.parse("/dns4/relay.example/udp/1/quic-v1").circuitOf(onLan.id());
    Member cache = homes.open("11.0.0.3");

    assertThatThrownBy(() -> done(dial(cache, publisher, named)))
        .hasMessageContaining("its relay cannot be dialled");
    assertThat(homes.sentTo).doesNotContain(Homes.at(Homes.NAMED_IP));
    assertThat(resolve(cache, named, Scope.PUBLIC)).isEmpty();
    assertThat(resolve(cache, named, Scope.PRIVATE)).containsExactly(onLan.circuit());
  }

  private List<Multiaddr> resolve(Member by, Multiaddr address, Scope source) throws Exception {
    PeerAddress peer = new PeerAddress(publisher.id(), List.of(address), source);
    return done(homes.loop.call(() -> by.dialer().resolveNames(peer)));
  }
}

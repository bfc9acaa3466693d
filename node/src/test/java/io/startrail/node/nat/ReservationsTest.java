package io.startrail.node.nat;

import static io.startrail.node.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Multiaddr;
import io.startrail.node.nat.Homes.Member;
import io.startrail.node.transport.relay.ScriptedRelay;
import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ReservationsTest {
  @RegisterExtension final Homes homes = new Homes();
  private Member cache;
  private volatile boolean undiallable = true;

  @BeforeEach
  void start() throws Exception {
    cache = homes.behindNat("11.0.0.9");
    Reservations reservations =
        homes.onLoop(
            () -> new Reservations(homes.loop, cache.swarm(), cache.circuits(), () -> undiallable));
    homes.loop.every(Duration.ofSeconds(1), reservations::review);
  }

  private ScriptedRelay meet(ScriptedRelay relay) throws Exception {
    homes.connect(cache, relay.swarm);
    return relay;
  }

  private void awaitAnnounced(Multiaddr... addresses) {
    until(() -> Set.copyOf(cache.swarm().own().announced()).equals(Set.of(addresses)));
  }

  @Test
  void twoRelaysAreHeldAndRenewedAndOneThatLeavesIsReplaced() throws Exception {
    ScriptedRelay first = meet(homes.relay("11.0.0.1"));
    ScriptedRelay second = meet(homes.relay("11.0.0.2"));
    awaitAnnounced(first.circuit(), second.circuit());
    ScriptedRelay spare = meet(homes.relay("11.0.0.3"));

    int before = first.asked.size();
    until(() -> first.asked.size() >= before + 2);
    assertThat(spare.asked).isEmpty();

    homes.loop.execute(() -> first.swarm.disconnect(cache.id()));
    awaitAnnounced(second.circuit(), spare.circuit());
    until(() -> second.swarm.infoOf(cache.id()).addresses().contains(spare.circuit()));
  }

  @Test
  void aRelayThatRefusesOrIsOnTheLanIsPassedOver() throws Exception {
    ScriptedRelay full = homes.relay("11.0.0.1");
    full.answer = 200;
    meet(full);
    ScriptedRelay onLan = meet(homes.relay("10.0.0.1"));
    until(() -> !full.asked.isEmpty());

    ScriptedRelay willing = meet(homes.relay("11.0.0.2"));

    awaitAnnounced(willing.circuit());
    assertThat(onLan.asked).isEmpty();
    willing.answer = 200;
    awaitAnnounced(Homes.at("11.0.0.9"));
  }

  @Test
  void aNodeThatCanBeDialledAgainAnnouncesItsOwnAddress() throws Exception {
    awaitAnnounced(meet(homes.relay("11.0.0.1")).circuit());

    undiallable = false;

    awaitAnnounced(Homes.at("11.0.0.9"));
  }
}

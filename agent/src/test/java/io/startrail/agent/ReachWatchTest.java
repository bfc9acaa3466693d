package io.startrail.agent;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.IpText;
import io.startrail.agent.status.NetworkStatus.Fault;
import io.startrail.cache.port.Reach;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReachWatchTest {
  private static final String ANY = "/ip4/0.0.0.0/tcp/4005";
  private static final String PRIVATE = "/ip4/10.0.0.2/tcp/4005";

  private final FakeHost host = new FakeHost(true);
  private final List<String> logged = new ArrayList<>();
  private final Problems problems = new Problems(new Log(logged::add));
  private long now;
  private final ReachWatch watch = new ReachWatch(host, "embedded", () -> now, problems);

  @Test
  void aNodeThatStaysAloneHasAProblemWithinAMinuteUntilAPeerComes() {
    stand(ANY, PRIVATE, Map.of());
    assertThat(after(40)).isEmpty();
    assertThat(after(15)).containsExactly(Fault.ALONE);
    assertThat(logged).singleElement().asString().contains("\"Bootstrap\": [\"auto\"]");
    connect("44.1.0.1");
    assertThat(after(1)).isEmpty();
    assertThat(problems.all()).isEmpty();
    host.peers.clear();
    assertThat(after(55)).containsExactly(Fault.ALONE);
  }

  @Test
  void aLoopbackNodeIsToldToListenButMayOutliveItsPeers() {
    stand("/ip4/127.0.0.1/tcp/5", "/ip4/127.0.0.1/tcp/5", Map.of());
    assertThat(after(55)).containsExactly(Fault.ALONE);
    assertThat(problems.all().get(0)).contains("\"Swarm\": [\"/ip4/0.0.0.0/tcp/4002\"]");
    connect("127.0.0.1");
    after(1);
    host.peers.clear();
    assertThat(after(600)).isEmpty();
  }

  @Test
  void aFailedBindIsAProblemAtOnce() {
    host.reach = new Reach(0, 0, List.of(), Map.of(ANY, "in use"), List.of(), Map.of(), 0);
    assertThat(after(1)).containsExactly(Fault.BIND_FAILED);
    assertThat(problems.all().get(0)).contains(ANY, "in use", "[\"/ip4/0.0.0.0/tcp/4006\"]");
  }

  @Test
  void behindNatTheProblemGivesTheLineUnlessALanPeerConnects() {
    stand(ANY, PRIVATE, Map.of("44.9.0.2", 2));
    connect("44.1.0.1", "44.2.0.1", "10.0.0.2", "127.0.0.1");
    assertThat(after(10)).isEmpty();
    assertThat(after(10)).containsExactly(Fault.UNANNOUNCED);
    assertThat(problems.all().get(0))
        .contains("\"Addresses\": {\"Announce\": [\"/ip4/44.9.0.2/tcp/4005\"]}");
    connect("10.0.0.7");
    assertThat(after(1)).isEmpty();
    host.peers.values().removeIf(ip -> ip.isSiteLocalAddress());
    assertThat(after(600)).as("the office at night").isEmpty();
  }

  @Test
  void aNodeThatNobodyCanDialHasAProblemUntilItHasARelay() {
    connect("44.1.0.1", "44.2.0.1");
    undiallableAt("/ip4/44.9.0.2/tcp/4005");
    assertThat(after(10)).isEmpty();
    assertThat(after(10)).containsExactly(Fault.UNDIALLABLE);
    assertThat(problems.all()).singleElement().asString().contains("no relay", "port 4005");
    undiallableAt(PRIVATE);
    assertThat(after(20)).containsExactly(Fault.UNANNOUNCED);
    undiallableAt("/ip4/44.1.0.1/tcp/4001/p2p/" + FakeHost.peer(1) + "/p2p-circuit");
    assertThat(after(1)).isEmpty();
    assertThat(problems.all()).isEmpty();
  }

  private void undiallableAt(String announced) {
    host.reach =
        new Reach(0, 0, List.of(ANY), Map.of(), List.of(announced), Map.of("44.9.0.2", 2), 0, true);
  }

  @ParameterizedTest
  @CsvSource({
    "/ip4/44.9.0.2/tcp/1, 44.9.0.2, 2, false",
    "/ip4/44.9.0.3/tcp/1, 44.9.0.2, 2, true",
    "/ip4/10.0.0.2/tcp/1, 44.9.0.2, 1, false",
    "/ip4/10.0.0.2/tcp/1, 192.168.0.1, 2, false",
    "/dns4/cache.example/tcp/1, 44.9.0.2, 2, false",
    "/dns/cache.example/tcp/443/tls/http, 44.9.0.2, 2, true",
    "/ip4/44.9.0.2/tcp/443/tls/http, 44.9.0.2, 2, true",
    "/ip6/2a00::1/tcp/1, 2a00::beef, 2, false",
    "/ip6/2a00::1/tcp/1, 2a01::1, 2, true"
  })
  void onlyAPublicAddressThatPeersAgreeOnMustBeAnnounced(
      String announced, String seen, int witnesses, boolean isProblem) {
    stand(ANY, announced, Map.of(seen, witnesses));
    connect("44.1.0.1", "44.2.0.1");
    assertThat(after(55).contains(Fault.UNANNOUNCED)).isEqualTo(isProblem);
  }

  private void stand(String listening, String announced, Map<String, Integer> observed) {
    host.reach = new Reach(0, 0, List.of(listening), Map.of(), List.of(announced), observed, 0);
  }

  private void connect(String... ips) {
    for (String ip : ips) {
      host.peers.put(FakeHost.peer(host.peers.size() + 1), IpText.parse(ip));
    }
  }

  private List<Fault> after(int seconds) {
    List<Fault> faults = List.of();
    for (int i = 0; i < seconds; i++, now += SECONDS.toNanos(1)) {
      faults = watch.poll().faults();
    }
    return faults;
  }
}

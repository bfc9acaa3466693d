package io.startrail.agent.status;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.agent.status.NetworkStatus.Diagnosis;
import io.startrail.agent.status.NetworkStatus.Fault;
import io.startrail.agent.status.ReachVerdict.Reached;
import io.startrail.agent.status.Statement.Level;
import io.startrail.agent.status.Status.State;
import io.startrail.cache.port.Reach;
import io.startrail.cache.report.Findable;
import io.startrail.cache.report.Served;
import io.startrail.cache.report.Served.Traffic;
import io.startrail.cache.report.SiteListing;
import io.startrail.cache.report.SiteListing.Source;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.settings.Mode;
import io.startrail.hooks.NodeListener.Node;
import io.startrail.names.ContentPath;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each case changes what it needs of a healthy public node. */
class VerdictTest {
  private static final String PUBLIC = "/ip4/44.9.0.2/tcp/4001";
  private static final String PRIVATE = "/ip4/10.0.0.2/tcp/4001";
  private static final String LOOPBACK = "/ip4/127.0.0.1/tcp/4001";
  private static final String RELAY = "/p2p/" + FakeNode.ROOT + "/p2p-circuit";

  private final List<SiteReport> sites = new ArrayList<>();
  private final List<String> problems = new ArrayList<>();
  private final List<Diagnosis> diagnoses = new ArrayList<>();
  private State state = State.CACHING;
  private Mode mode = Mode.CACHE;
  private int peers = 2;
  private boolean hadPeer = true;
  private boolean hadLanPeer;
  private List<String> listening = List.of("/ip4/0.0.0.0/tcp/4001");
  private List<String> announced = List.of(PUBLIC);
  private String dialBack = "worked";
  private Pulse pulse = new Pulse(Duration.ZERO, Duration.ZERO);
  private Served today = new Served(Instant.EPOCH, Traffic.NONE, Traffic.NONE);
  private boolean hasGateway = true;

  @ParameterizedTest
  @CsvSource({
    PUBLIC + ", worked, false, DIRECT, GOOD, Working",
    PUBLIC + ", worked, true, DIRECT, GOOD, Working",
    "/dns4/cache.example/tcp/4001, worked, false, DIRECT, GOOD, Working",
    PUBLIC + ", none, false, UNKNOWN, UNKNOWN, Not known yet",
    PUBLIC + ", none, true, UNKNOWN, UNKNOWN, Not known yet",
    PUBLIC + ", failed, false, UNKNOWN, UNKNOWN, Not known yet",
    PUBLIC + ", failed, true, LAN_ONLY, GOOD, Working on the LAN only",
    PRIVATE + ", none, true, LAN_ONLY, GOOD, Working on the LAN only",
    PRIVATE + ", worked, false, UNKNOWN, UNKNOWN, Not known yet",
    PUBLIC + "/tls/http, worked, false, UNKNOWN, UNKNOWN, Not known yet"
  })
  void claimsOnlyTheReachThatWasSeen(
      String address, String outcome, boolean lan, Reached reach, Level level, String headline) {
    announced = List.of(address);
    dialBack = outcome;
    hadLanPeer = lan;
    assertVerdict(level, headline);
    assertThat(verdict().reach()).isEqualTo(reach);
  }

  @Test
  void countsARelayOnceWhateverItsAddresses() {
    announced = List.of(PUBLIC + RELAY, "/ip4/44.9.0.2/udp/4001/quic-v1" + RELAY);
    dialBack = "failed";
    assertVerdict(Level.GOOD, "Working through relays", "through 1 relay, but not directly");
  }

  @Test
  void aNodeWithoutPeersIsNeverGood() {
    peers = 0;
    hadLanPeer = true;
    assertVerdict(Level.WARNING, "No peers", "lost all its peers");
    hadPeer = false;
    follow("a.test", Source.CONFIG, Findable.NO);
    assertVerdict(Level.UNKNOWN, "No peers yet");
    diagnose(Fault.ALONE);
    assertVerdict(Level.BAD, "No peers", "Strangers cannot reach this node. It is shut in.");
  }

  @Test
  void aNodeOnLoopbackIsToldToListen() {
    listening = List.of(LOOPBACK);
    announced = listening;
    assertVerdict(Level.WARNING, "On this machine only");
    assertThat(verdict().gravest().advice()).contains("Addresses.Swarm");
  }

  @Test
  void aFaultIsToldOnceWithItsRemedy() {
    diagnose(Fault.UNANNOUNCED);
    problems.add("the disk is full");
    assertVerdict(Level.BAD, "Unreachable", "It has 1 other problem.");
    assertThat(verdict().gravest().advice()).isEqualTo("Let it out.");
    assertThat(verdict().problems()).containsExactly("the disk is full");
  }

  @Test
  void anAddressThatIsNotBoundShutsStrangersOutOnlyIfNoneIs() {
    diagnose(Fault.BIND_FAILED);
    assertVerdict(Level.WARNING, "Needs attention", "directly", "It has 1 problem.");
    listening = List.of();
    assertVerdict(Level.BAD, "Unreachable");
  }

  @ParameterizedTest
  @CsvSource({
    "STARTING, CACHE, UNKNOWN, Starting",
    "OBSERVING, OBSERVE, WARNING, Only observing",
    "OBSERVING, CACHE, WARNING, Only observing",
    "OFF, OFF, WARNING, Switched off",
    "OFF, CACHE, BAD, Not running"
  })
  void aCacheThatServesNobodyIsNotGood(State now, Mode asked, Level level, String headline) {
    state = now;
    mode = asked;
    assertVerdict(level, headline);
    assertThat(text()).doesNotContain("today");
  }

  @Test
  void aSilentThreadOverrulesWhatItLastReported() {
    pulse = new Pulse(Duration.ZERO, Duration.ofMinutes(2));
    assertVerdict(Level.BAD, "Stuck");
    assertThat(text()).doesNotContain("can reach");
  }

  @ParameterizedTest
  @CsvSource({
    "YES, GOOD, Strangers can find a.test.",
    "ROOT_ONLY, WARNING, but not by name",
    "LAN_ONLY, WARNING, Only the LAN can find a.test.",
    "UNDIALABLE, WARNING, no address to dial",
    "NO, WARNING, Strangers cannot find a.test",
    "UNKNOWN, UNKNOWN, not known yet whether strangers can find a.test."
  })
  void saysWhoCanFindASite(Findable findable, Level level, String sentence) {
    follow("a.test", Source.CONFIG, findable);
    assertThat(text()).contains(sentence);
    assertThat(verdict().gravest().level()).isEqualTo(level);
    assertThat(verdict().gravest().advice() != null).isEqualTo(level == Level.WARNING);
  }

  @Test
  void manySitesShareASentenceAndPinsHaveNone() {
    List.of("a", "b", "c", "d")
        .forEach(name -> follow(name + ".test", Source.CONFIG, Findable.YES));
    follow("x.test", Source.ADDED, Findable.NO);
    follow("y.test", Source.ADDED, Findable.NO);
    follow("pin.test", Source.PINNED, Findable.NO);
    assertVerdict(
        Level.WARNING,
        "Not every site can be found",
        "can find 4 sites (a.test, b.test and 2 more).",
        "cannot find x.test and y.test at");
  }

  @Test
  void aRecordInTheDhtDoesNotMakeUpForAClosedPort() {
    follow("a.test", Source.CONFIG, Findable.YES);
    diagnose(Fault.UNDIALLABLE);
    assertVerdict(Level.BAD, "Unreachable", "are sent to this node, but cannot reach it");
    assertThat(text()).doesNotContain("can find");
  }

  @Test
  void anOfficeNeedsNoStrangersToFindItsSites() {
    announced = List.of(PRIVATE);
    hadLanPeer = true;
    follow("a.test", Source.CONFIG, Findable.LAN_ONLY);
    assertVerdict(Level.GOOD, "Working on the LAN only", "Only the LAN can find a.test.");
    assertThat(verdict().statements().get(1).advice()).startsWith("To serve strangers too");
  }

  @Test
  void saysWhatWasServedToday() {
    assertThat(text()).endsWith("It has served nobody yet today (UTC).");
    today = new Served(Instant.EPOCH, new Traffic(2500, true, 1_234_567), Traffic.NONE);
    assertThat(text())
        .endsWith("1.23 MB to about 2,500 peers over Bitswap, and nothing over HTTP.");
    hasGateway = false;
    assertThat(text()).endsWith("over Bitswap. Its HTTP gateway is off.");
    today = new Served(Instant.EPOCH, Traffic.NONE, new Traffic(1, false, 999_500));
    assertThat(text()).endsWith("nothing over Bitswap, and 1 MB to 1 client over HTTP.");
  }

  private void diagnose(Fault fault) {
    diagnoses.add(new Diagnosis(fault, "it is shut in", "let it out"));
    problems.add("it is shut in; let it out");
  }

  private void follow(String domain, Source source, Findable findable) {
    sites.add(
        FakeNode.report(findable, SiteListing.of(ContentPath.parse("/ipns/" + domain), source)));
  }

  private void assertVerdict(Level level, String headline, String... parts) {
    Statement gravest = verdict().gravest();
    assertThat(gravest.level()).as(text()).isEqualTo(level);
    assertThat(gravest.headline()).isEqualTo(headline);
    List.of(parts).forEach(part -> assertThat(text()).contains(part));
  }

  private String text() {
    return String.join(" ", verdict().statements().stream().map(Statement::text).toList());
  }

  private Verdict verdict() {
    boolean failed = dialBack.equals("failed");
    boolean worked = dialBack.equals("worked");
    Reach reach = new Reach(0, 0, listening, Map.of(), announced, Map.of(), 9, failed, worked);
    Status status =
        new Status(
            new Node("embedded", Path.of("repo"), Set.of()),
            "",
            state,
            new Status.Config(mode, true, 0, 0),
            Status.Denylists.NONE,
            new NetworkStatus(peers, hadPeer, hadLanPeer, reach, diagnoses),
            sites,
            problems);
    return Verdict.of(status, pulse, today, hasGateway);
  }
}

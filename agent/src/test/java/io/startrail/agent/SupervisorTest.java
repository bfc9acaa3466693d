package io.startrail.agent;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.startrail.agent.status.Status;
import io.startrail.agent.status.Status.State;
import io.startrail.bitswap.Cid;
import io.startrail.cache.port.Host;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.hooks.NodeListener.Hook;
import io.startrail.hooks.NodeListener.Node;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Takes the steps by hand, against a real cache, real files and real ports. */
class SupervisorTest {
  private static final String ANY_PORT = "'Listen': '127.0.0.1:0'";
  private static final String SECRET = "CAESQSecretKey";

  @TempDir Path repo;
  private final List<String> lines = new CopyOnWriteArrayList<>();
  private final SwitchableTap tap = new SwitchableTap();
  private Supervisor supervisor;

  @AfterEach
  void stop() throws IOException {
    supervisor.close();
    assertThat(lines).noneMatch(line -> line.contains(SECRET));
  }

  @Test
  void startsTheCacheAndLeavesNoPortOrLockBehind() throws IOException {
    start(ANY_PORT);
    assertThat(supervisor.status().state()).isEqualTo(State.CACHING);
    assertThat(supervisor.status().problems()).isEmpty();
    assertThat(tap.listening()).isTrue();
    int port = port();
    connect(port);

    supervisor.close();

    assertThat(tap.listening()).isFalse();
    assertThat(file("api")).doesNotExist();
    assertThatThrownBy(() -> connect(port)).isInstanceOf(ConnectException.class);
    CacheDirectory.open(repo).close();
  }

  @Test
  void modeOffWritesNothingAndAReloadSwitchesModes() throws IOException {
    start(ANY_PORT + ", 'Mode': 'off'");
    assertThat(supervisor.status().state()).isEqualTo(State.OFF);
    assertThat(CacheDirectory.under(repo)).doesNotExist();

    reload(ANY_PORT + ", 'Mode': 'observe'");
    assertThat(supervisor.status().state()).isEqualTo(State.OBSERVING);
    reload(ANY_PORT + ", 'Mode': 'cache'");
    assertThat(supervisor.status().state()).isEqualTo(State.CACHING);
    reload(ANY_PORT + ", 'Mode': 'off'");
    assertThat(tap.listening()).isFalse();
    assertThat(supervisor.snapshot(1)).isNull();
    reload(ANY_PORT);
    assertThat(tap.listening()).isTrue();
    assertThat(supervisor.status().config()).isEqualTo(new Status.Config(Mode.CACHE, true, 4, 0));
  }

  @Test
  void thePublicUrlIsAnnouncedOnlyWhileTheGatewayListens() throws IOException {
    String gateway = ANY_PORT + ", 'Gateway': {'PublicURL': 'https://cache.example'";
    start(gateway + "}");
    assertThat(supervisor.status().problems())
        .singleElement()
        .asString()
        .contains("PublicURL", "Gateway.Listen");
    assertThat(lines).noneMatch(line -> line.contains("announcing"));

    reload(gateway + ", " + ANY_PORT + "}");
    assertThat(supervisor.status().problems()).isEmpty();
    assertThat(lines)
        .anyMatch(line -> line.contains("announcing the gateway as https://cache.example"));

    reload(gateway + "}");
    assertThat(lines).anyMatch(line -> line.contains("no longer announcing the gateway"));
  }

  @Test
  void theAccessLogFollowsReloadsAndABadPathIsOnlyAProblem() throws IOException {
    String gateway = ANY_PORT + ", 'Gateway': {" + ANY_PORT;
    start(gateway + "}");
    askGateway("/unlogged");
    reload(gateway + ", 'AccessLog': 'access.log'}");
    askGateway("/logged");
    Path log = repo.resolve("access.log");
    await().until(() -> Files.exists(log) && Files.readString(log).endsWith("\n"));

    reload(gateway + ", 'AccessLog': 'missing/access.log'}");
    askGateway("/lost");
    await()
        .pollInSameThread()
        .until(() -> supervisor.step() != null && !supervisor.status().problems().isEmpty());
    assertOneProblem("access log", "missing");
    reload(gateway + "}");
    assertThat(supervisor.status().problems()).isEmpty();
    assertThat(Files.readAllLines(log)).singleElement().asString().contains("GET /logged HTTP/1.0");
  }

  private void askGateway(String path) throws IOException {
    URI gateway = URI.create(supervisor.gateway().url());
    try (Socket client = new Socket(gateway.getHost(), gateway.getPort())) {
      client.getOutputStream().write(("GET " + path + " HTTP/1.0\r\n\r\n").getBytes(UTF_8));
      assertThat(client.getInputStream()).asString(UTF_8).startsWith("HTTP/1.1 4");
    }
  }

  @Test
  void aBadConfigAtStartLeavesTheCacheOffUntilItIsFixed() throws IOException {
    start(ANY_PORT + ", 'PinWatermark': 190");
    assertThat(supervisor.status().state()).isEqualTo(State.OFF);
    assertThat(CacheDirectory.under(repo)).doesNotExist();
    assertOneProblem("PinWatermark", "190", "0 to 100", "the cache is off");
    assertThat(lines).anyMatch(line -> line.startsWith("startrail: serving http://127.0.0.1:"));

    reload(ANY_PORT + ", 'PinWatermark': 19");
    assertThat(supervisor.status().state()).isEqualTo(State.CACHING);
    assertThat(supervisor.status().problems()).isEmpty();
  }

  @Test
  void theListOfSitesSaysWhyItCannotBeTrusted() throws IOException {
    String sites = ANY_PORT + ", 'Sites': ['" + Cid.ofRaw(new byte[1]) + "']";
    start(sites);
    assertThat(supervisor.sites().problems()).isEmpty();

    reload(sites + ", 'StorageMax': 'lots'");
    assertThat(supervisor.sites().problems()).singleElement().asString().contains("lots");
    reload(sites + ", 'Mode': 'off'");
    assertThat(supervisor.sites().problems()).singleElement().asString().contains("Mode is off");
  }

  @Test
  void aBadOrDeletedConfigKeepsTheLastGoodSettings() throws IOException {
    start(ANY_PORT + ", 'Mode': 'observe'");
    reload("'Mode': 'cache', 'StorageMax': 'lots'");
    assertOneProblem("StorageMax", "lots", "the last good settings stay");

    Files.delete(repo.resolve("config"));
    steps();
    assertOneProblem("is gone");
    assertThat(supervisor.status().config())
        .isEqualTo(new Status.Config(Mode.OBSERVE, false, 0, 2));
  }

  @Test
  void aHalfWrittenConfigIsNotJudged() throws IOException {
    start(ANY_PORT);
    Files.writeString(repo.resolve("config"), "{\"Identity\": {\"PrivKey\": \"" + SECRET);
    supervisor.step();
    reload(ANY_PORT + ", 'PinWatermark': 50");
    assertThat(supervisor.status().config()).isEqualTo(new Status.Config(Mode.CACHE, true, 1, 0));
  }

  @Test
  void aChangeOfTheSameLengthAndTimeIsSeen() throws IOException {
    start(ANY_PORT + ", 'PinWatermark': 50");
    FileTime time = Files.getLastModifiedTime(repo.resolve("config"));
    write(ANY_PORT + ", 'PinWatermark': 60");
    Files.setLastModifiedTime(repo.resolve("config"), time);
    steps();
    assertThat(supervisor.settings().get(Options.PIN_WATERMARK)).isEqualTo(60);
  }

  @Test
  void theEndpointFollowsListen() throws IOException {
    start(ANY_PORT);
    int first = port();
    reload("'Listen': 'off'");
    assertThatThrownBy(() -> connect(first)).isInstanceOf(ConnectException.class);
    assertThat(file("api")).doesNotExist();
    reload(ANY_PORT);
    connect(port());
  }

  @Test
  void aBusyPortStopsNothingElseAndIsTakenOnceFree() throws IOException {
    int port;
    try (ServerSocket squatter = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = squatter.getLocalPort();
      Files.createDirectories(CacheDirectory.under(repo));
      Files.writeString(file("api"), "left by a crash");
      start("'Listen': '127.0.0.1:" + port + "'");
      assertOneProblem("cannot listen on 127.0.0.1:" + port);
      assertThat(supervisor.status().state()).isEqualTo(State.CACHING);
      assertThat(file("api")).doesNotExist();
    }
    steps();
    assertThat(port()).isEqualTo(port);
    assertThat(supervisor.status().problems()).isEmpty();
  }

  @Test
  void theDebugLogTellsOfConnectionsOnlyWhileItIsOn() throws IOException {
    FakeHost host = new FakeHost(true);
    host.peers.put(FakeHost.peer(1), InetAddress.getLoopbackAddress());
    write(ANY_PORT);
    startOn(host);
    assertThat(lines).noneMatch(line -> line.contains("debug"));
    reload(ANY_PORT + ", 'Debug': true");
    host.peers.clear();
    steps();
    assertThat(lines)
        .filteredOn(line -> line.contains(FakeHost.peer(1).toString()))
        .satisfiesExactly(
            first -> assertThat(first).contains("debug: ", " connected ", " at 127.0.0.1"),
            second -> assertThat(second).contains(" lost "));
  }

  @Test
  void anMdnsSwitchThatIsNoBooleanIsAProblem() throws IOException {
    String json = "{'Enabled': 1, 'Discovery': {'MDNS': {'Enabled': 'true'}}, 'Startrail': {%s}}";
    Files.writeString(repo.resolve("config"), json.formatted(ANY_PORT).replace('\'', '"'));
    startOn(new FakeHost(true));
    assertOneProblem("Discovery.MDNS.Enabled must be true or false");
  }

  @Test
  void aHeldDirectoryIsLeftAloneAndTakenOnceFree() throws IOException {
    try (CacheDirectory held = CacheDirectory.open(repo)) {
      Files.writeString(held.path().resolve("api"), "the holder's");
      start(ANY_PORT);
      assertOneProblem("held by another");
      assertThat(file("api")).hasContent("the holder's");
      assertThat(file("token")).doesNotExist();
    }
    steps();
    assertThat(supervisor.status().state()).isEqualTo(State.CACHING);
    connect(port());
  }

  @Test
  void aNewerDirectoryIsLeftAlone() throws IOException {
    Files.createDirectories(CacheDirectory.under(repo));
    Files.writeString(file("version"), "99\n");
    start(ANY_PORT);
    assertOneProblem("the cache is off", "format 99");
    assertThat(CacheDirectory.under(repo).toFile().list()).containsExactly("version");
  }

  @Test
  void theTokenIsPrivateAndLastsUntilItLeaks() throws IOException {
    start(ANY_PORT);
    String token = supervisor.token();
    assertThat(token).matches("[0-9a-f]{64}");
    supervisor.close();
    start(ANY_PORT);
    assertThat(supervisor.token()).isEqualTo(token);

    Files.setPosixFilePermissions(file("token"), PosixFilePermissions.fromString("rw-r--r--"));
    steps();
    assertThat(supervisor.token()).isNotEqualTo(token);
    assertThat(file("token")).hasContent(supervisor.token());
    assertThat(Files.getPosixFilePermissions(file("token")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
  }

  @Test
  void withoutATokenFileTheApiCanStillBeFound() throws IOException {
    Files.createDirectories(file("token").resolve("in the way"));
    start(ANY_PORT);
    assertOneProblem("purging is off");
    assertThat(supervisor.token()).isNull();
    connect(port());
  }

  @Test
  void aNewDenylistIsLoadedAndItsBadLineNamed() throws IOException {
    start(ANY_PORT);
    int machineWide = supervisor.status().denylists().rules();
    Path list = Files.createDirectory(repo.resolve("denylists")).resolve("mine.deny");
    Files.writeString(list, "/ipfs/" + Cid.ofRaw(new byte[1]) + "\n/ipfs/nonsense\n");
    steps();
    assertThat(supervisor.status().denylists()).isEqualTo(new Status.Denylists(machineWide + 1, 1));
    assertOneProblem("mine.deny");
  }

  @Test
  void aNodeWithoutBitswapObservesAndSaysSo() throws IOException {
    write(ANY_PORT);
    startOn(new FakeHost(false));
    assertThat(supervisor.status().state()).isEqualTo(State.OBSERVING);
    assertOneProblem("no Bitswap");
    await().until(supervisor.snapshot(1)::isDone);
  }

  private void start(String section) throws IOException {
    write(section);
    startOn(new FakeHost(true));
  }

  private void startOn(Host host) {
    Log log = new Log(lines::add);
    Node node = new Node("test", repo, Set.of(Hook.values()));
    supervisor = new Supervisor(node, host, List.of(), tap, 1, new HookFailures(log, () -> 0), log);
    steps();
  }

  private void reload(String section) throws IOException {
    write(section);
    steps();
  }

  private void write(String section) throws IOException {
    String json = "{'Identity': {'PrivKey': '" + SECRET + "'}, 'Startrail': {" + section + "}}";
    Files.writeString(repo.resolve("config"), json.replace('\'', '"'));
  }

  // One more than a reload needs, so that a line logged on every step would show twice.
  private void steps() {
    for (int i = 0; i < 3; i++) {
      supervisor.step();
    }
  }

  private void assertOneProblem(String... parts) {
    assertThat(supervisor.status().problems()).singleElement().asString().contains(parts);
    assertThat(lines).containsOnlyOnce("startrail: " + supervisor.status().problems().get(0));
  }

  private Path file(String name) {
    return CacheDirectory.under(repo).resolve(name);
  }

  private int port() throws IOException {
    return URI.create(Files.readString(file("api")).strip()).getPort();
  }

  private static void connect(int port) throws IOException {
    new Socket(InetAddress.getLoopbackAddress(), port).close();
  }
}

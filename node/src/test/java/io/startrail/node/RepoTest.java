package io.startrail.node;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.node.secure.Identity;
import io.startrail.node.store.FileBlockstore;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RepoTest {
  private static final Identity IDENTITY = Identity.generate(new Random(1));
  private static final String KEY = Base64.getEncoder().encodeToString(IDENTITY.privateKey());

  @TempDir Path repo;

  private PeerId idAfterStart(Path directory) throws IOException {
    try (Node node = Node.start(directory)) {
      assertThat(node.addresses()).singleElement().asString().startsWith("/ip4/127.0.0.1/tcp/");
      return node.id();
    }
  }

  @Test
  void aNewRepoGetsAPrivateConfigAndKeepsItsIdentity() throws IOException {
    Path fresh = repo.resolve("a/b");

    assertThat(idAfterStart(fresh)).isEqualTo(idAfterStart(fresh));
    assertThat(Files.getPosixFilePermissions(fresh.resolve("config")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
  }

  @Test
  void onlyARepoThatIsMadeForThePublicNetworkGetsEveryTransport() throws IOException {
    Path fresh = repo.resolve("fresh");
    idAfterStart(repo);

    assertThat(swarmAfterPublicOpening(repo)).isEqualTo(RepoConfig.DEFAULT.swarm());
    assertThat(swarmAfterPublicOpening(fresh))
        .map(Multiaddr::toString)
        .contains(
            "/ip4/0.0.0.0/tcp/4002", "/ip4/0.0.0.0/udp/4002/quic-v1", "/ip4/0.0.0.0/tcp/4002/ws");
    assertThat(fresh.resolve("config")).content().contains("\"auto\"", PublicNetwork.ROUTER);
    assertThat(RepoCheck.of(fresh)).isEqualTo(new RepoCheck(List.of(), List.of()));
  }

  private static List<Multiaddr> swarmAfterPublicOpening(Path directory) throws IOException {
    Repo opened = Repo.open(directory, IDENTITY, true);
    opened.lock().close();
    return opened.config().swarm();
  }

  @ParameterizedTest
  @CsvSource({
    "/ip4/0.0.0.0/udp/4001/quic-v1/webtransport, not TCP",
    "/ip4/0.0.0.0/tcp/4001/tls/sni/*.libp2p.direct/ws, no AutoTLS",
    "/ip4/0.0.0.0/tcp/443/wss, names no certificate",
    "/ip4/0.0.0.0/udp/4001/not-yet-invented, not TCP"
  })
  void aListenAddressThatOnlyKuboCanUseIsSkippedWithItsCause(String address, String cause) {
    RepoConfig config =
        RepoConfig.parse(("{\"Addresses\": {\"Swarm\": [\"" + address + "\"]}}").getBytes(UTF_8));

    assertThat(config.swarm()).isEmpty();
    assertThat(config.skipped()).singleElement().asString().contains(address, cause);
  }

  @Test
  void aConfigWithoutAnIdentityIsLeftAsItIs() throws IOException {
    Path config = Files.writeString(repo.resolve("config"), "{\"Startrail\": {\"Mode\": 1}}");

    assertThat(idAfterStart(repo)).isEqualTo(idAfterStart(repo));
    assertThat(config).hasContent("{\"Startrail\": {\"Mode\": 1}}");
  }

  @ParameterizedTest
  @CsvSource({"UTF-8, true", "UTF-16LE, true", "UTF-16BE, true", "UTF-16LE, false"})
  void aConfigIsReadAsEditorsSaveIt(Charset charset, boolean bom) {
    String text =
        """
        {"identity": {"PrivKey": "%s"},\r
         "Addresses": {"Swarm": ["/ip6/::1/tcp/1", "/ip4/127.0.0.1/udp/1/webrtc-direct"]},\r
         "Bootstrap": ["auto", "/ip4/127.0.0.1/tcp/2/p2p/%s"]}"""
            .formatted(KEY, IDENTITY.id());

    RepoConfig config = RepoConfig.parse(((bom ? "\uFEFF" : "") + text).getBytes(charset));

    assertThat(config.identity().id()).isEqualTo(IDENTITY.id());
    assertThat(config.swarm()).containsExactly(Multiaddr.parse("/ip6/::1/tcp/1"));
    assertThat(config.bootstrap()).hasSize(1);
    assertThat(config.autoBootstrap()).isTrue();
    assertThat(config.skipped()).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"Identity": {"PrivKey": KEY}}                 | not valid JSON at line 1
          []                                             | must be a JSON object
          {"Swarm": {"WebSocketTLS": {"Certificate": "a"}}} | must be the path of a PEM file
          {"Addresses": []}                              | Addresses must be a JSON object
          {"Identity": {"PrivKey": "KEY!"}}              | PrivKey must be an Ed25519 private key
          {"Identity": {"PrivKey": "KEY", "PeerID": "x"}} | PeerID needs the Identity.PrivKey
          {"Bootstrap": "x"}                             | Bootstrap must be a list
          {"Bootstrap": ["/ip4/127.0.0.1/tcp/1"]}        | ends in /p2p/PEER_ID
          {"Addresses": {"Swarm": ["/ip4/1.2.3/tcp/1"]}} | 1.2.3 is not an IPv4 address
          {"Addresses": {"Swarm": ["/ip6/::1/tcp/70000"]}} | port 70000 is over 65535
          {"Addresses": {"Announce": ["/ip4/0.0.0.0/tcp/1"]}} | Addresses.Announce has
          {"Addresses": {"NoAnnounce": "/ip4/10.0.0.0/ipcidr/8"}} | NoAnnounce must be a list
          {"Bootstrap": ["/dnsaddr/a.test"]}             | ends in /p2p/PEER_ID
          {"Peering": {"Peers": ["/ip4/1.2.3.4/tcp/1"]}} | Peering.Peers must be a list of {
          {"Peering": {"Peers": [{"ID": "x"}]}}          | Peering.Peers entry "x" is wrong
          """)
  void aBadConfigIsNamedWithItsCauseAndNeverItsKey(String text, String cause) throws IOException {
    Path config = Files.writeString(repo.resolve("config"), text.replace("KEY", KEY));

    assertThatThrownBy(() -> Node.start(repo))
        .isInstanceOf(IOException.class)
        .hasMessageContainingAll(config.toString(), cause)
        .hasMessageNotContaining(KEY.substring(4, 14))
        .hasMessage(String.join("", RepoCheck.of(repo).problems()));
  }

  @Test
  void checkingARepoChangesNothing() throws IOException {
    assertThat(RepoCheck.of(repo)).isEqualTo(new RepoCheck(List.of(), List.of()));
    Files.writeString(repo.resolve("config"), "{\"Addresses\": {\"Swarm\": [\"/ip6/::/udp/1\"]}}");

    assertThat(RepoCheck.of(repo).warnings()).singleElement().asString().contains("/udp/1");
    assertThat(repo.toFile().list()).containsExactly("config");
    Files.writeString(repo.resolve("identity.key"), "damaged");
    assertThat(RepoCheck.of(repo).problems()).singleElement().asString().contains("identity.key");
  }

  @Test
  void aStartingNodeWarnsOfAReadableKeyAndOfASwarmKey() throws IOException {
    Path directory = repo.resolve("it's mine");
    idAfterStart(directory);
    Files.setPosixFilePermissions(
        directory.resolve("config"), PosixFilePermissions.fromString("rw-r--r--"));
    Files.createFile(directory.resolve("swarm.key"));
    ByteArrayOutputStream said = new ByteArrayOutputStream();
    PrintStream usual = System.err;
    System.setErr(new PrintStream(said, true, UTF_8));
    try {
      idAfterStart(directory);
    } finally {
      System.setErr(usual);
    }

    assertThat(said.toString(UTF_8))
        .contains("swarm.key is ignored", "chmod 600 '" + repo + "/it'\\''s mine/config'");
  }

  @Test
  void aSecondNodeOnOneRepoIsRefusedUnderAnyName(@TempDir Path other) throws IOException {
    Path link = Files.createSymbolicLink(other.resolve("link"), repo);
    PeerId id;
    try (Node first = Node.start(repo)) {
      id = first.id();
      assertThatThrownBy(() -> Node.start(link)).hasMessageContaining("another node");
    }
    assertThat(idAfterStart(link)).isEqualTo(id);
  }

  @Test
  void corruptConfigsFailOnlyAsMalformed() throws IOException {
    String peers = "{\"Bootstrap\": [\"/ip6/::1/tcp/1/p2p/" + IDENTITY.id() + "\"]}";
    Mutants.feed(
        RepoConfigFuzzer::fuzzerTestOneInput,
        2000,
        NewConfig.onPublicNetwork(IDENTITY, List.of()),
        peers.getBytes(UTF_8),
        peers.getBytes(UTF_16));
  }

  @Test
  void aBusyPortIsNamed() throws IOException {
    try (Node first = Node.builder().start()) {
      assertThatThrownBy(() -> Node.builder().listen(first.addresses()).start())
          .hasMessageContaining("cannot listen on /ip4/127.0.0.1/tcp/");
    }
  }

  @Test
  void aDamagedBlockFileIsDropped() throws IOException {
    FileBlockstore store = new FileBlockstore(repo);
    byte[] data = "block".getBytes(UTF_8);
    Multihash key = Cid.ofRaw(data).multihash();
    store.put(key, data);
    assertThat(store.get(key)).isEqualTo(data);
    try (Stream<Path> files = Files.walk(repo)) {
      List<Path> stored = files.filter(Files::isRegularFile).toList();
      assertThat(stored).hasSize(1);
      Files.writeString(stored.get(0), "blOck");
    }

    assertThat(store.get(key)).isNull();
    assertThat(store.has(key)).isFalse();
  }

  @Test
  void theLongestMultihashFitsAFileName() throws IOException {
    FileBlockstore store = new FileBlockstore(repo);
    Multihash key = Multihash.of(0x1e, new byte[Multihash.MAX_DIGEST_BYTES]);

    store.put(key, new byte[3]);

    assertThat(store.sizeOf(key)).isEqualTo(3);
  }
}

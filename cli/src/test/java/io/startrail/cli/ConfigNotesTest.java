package io.startrail.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.node.Node;
import io.startrail.testbed.crowd.NabuConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What check-config warns of, while it still passes. */
class ConfigNotesTest {
  private static final String PEER = "12D3KooWD3eckifWpRn9wQpMG9R9hX3sD158z7EqHWmweQAJU5SA";

  @TempDir Path repo;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'Swarm': {'AddrFilters': ['QZ']}}               | Swarm.AddrFilters
          {'Swarm': {'ConnMgr': {'HighWatter': 5}}}        | Swarm.ConnMgr.HighWatter
          {'Swarm': {'ResourceMgr': {'MaxMemory': 'QZ'}}}  | Swarm.ResourceMgr.MaxMemory
          {'Provide': {'Enabled': false}}                  | Provide.Enabled
          {'Gateway': {'NoFetch': true}}                   | Gateway.NoFetch
          {'Bootstrp': ['QZ']}                             | Bootstrp
          {'Routing.Type': 'QZ'}                           | Routing.Type
          {'Discovery': {'mdns': {'Enabled': true}}}       | Discovery.mdns
          {'Discovery': {'MDNS': true}}                    | Discovery.MDNS
          {'Peering': {'Peers': [{'ID': 'PEER', 'Addr': ['QZ']}]}} | Peering.Peers.Addr
          {'Routing': {'Type': 'none'}, 'routing': {}}     | Routing
          {'Identity': {'QZQZQZQZQZQZQZQZQZQZQZQZQZQZQZQZQZQZQZQZQZQZQZQZ': 1}} | Identity
          """)
  void namesAnIgnoredKeyButNoValue(String config, String key) throws IOException {
    assertThat(notesOn(config.replace("PEER", PEER)))
        .singleElement()
        .asString()
        .contains("line 1", key, "ignored")
        .doesNotContain("QZ");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'swarm': {'ConnMgr': {'Type': 'basic', 'LowWater': 5, 'highwater': 9,"
            + " 'GracePeriod': '1s', 'SilencePeriod': '1s'}}, 'Routing': {'Type': 'dhtclient'}}",
        "{'Addresses': {'Swarm': [], 'Announce': ['/ip4/10.0.0.1/tcp/1']}, 'Bootstrap': ['auto']}",
        "{'Peering': {'Peers': [{'ID': '" + PEER + "', 'Addrs': ['/ip4/10.0.0.1/tcp/1']}]}}",
        "{'Routing': {'DelegatedRouters': ['https://router.example']}}",
        "{'Datastore': {'StorageMax': '1GB'}, 'Startrail': {'Mode': 'off'}}",
        "{'Discovery': {'MDNS': {'Enabled': true}}, 'DNS': {'Resolvers': {'.': 'auto'}}}",
        "{'Swarm': {'AddrFilters': [], 'RelayClient': {}}, 'Import': {'CidVersion': null}}"
      })
  void saysNothingOfKeysThatAreReadOrEmpty(String config) throws IOException {
    assertThat(notesOn(config)).isEmpty();
  }

  @Test
  void whatIpfsInitWritesTakesALineForKeysAndOneForAddresses() throws IOException {
    assertThat(
            notesOn(
                """
                {'Addresses': {'API': '/ip4/127.0.0.1/tcp/5001', 'Swarm': [
                   '/ip6/::/tcp/4001', '/ip6/::/udp/4001/quic-v1', '/ip6/::/udp/4001/webrtc-direct',
                   '/ip6/::/udp/4001/quic-v1/webtransport']},
                 'Datastore': {'GCPeriod': '1h', 'Spec': {'type': 'mount'}},
                 'Mounts': {'IPFS': '/ipfs', 'IPNS': '/ipns'}, 'Gateway': {'NoFetch': false}}
                """))
        .satisfiesExactly(
            note -> assertThat(note).contains("webrtc-direct", "1 more"),
            note -> assertThat(note).endsWith("Addresses, Datastore, Mounts, Gateway"));
  }

  @Test
  void saysThatAutoNamesNoRouter() throws IOException {
    assertThat(notesOn("{'Routing': {'DelegatedRouters': ['auto']}}"))
        .singleElement()
        .asString()
        .contains("Routing.DelegatedRouters names no router");
  }

  @Test
  void countsTheRoutersThatAreSkippedWithoutQuotingThem() throws IOException {
    assertThat(
            notesOn(
                "{'Routing': {'DelegatedRouters': ['https://a:QZ@r.example', 'https://r.example', 1]}}"))
        .singleElement()
        .asString()
        .contains("skipping 2 of Routing.DelegatedRouters")
        .doesNotContain("QZ");
  }

  @Test
  void aFloodOfKeysIsCutShort() throws IOException {
    assertThat(notesOn("{" + "'a': 1, ".repeat(500) + "'a': 1}")).hasSizeBetween(2, 25);
  }

  @Test
  void namesASwarmKey() throws IOException {
    Files.writeString(repo.resolve("swarm.key"), "QZ");

    assertThat(notes()).singleElement().asString().contains("swarm.key", "ignored");
  }

  @Test
  void nabusOwnKeysAreNotCalledIgnored() throws IOException {
    assertThat(notesOn(NabuConfig.create(() -> 5001).toString())).isEmpty();

    allow("config", "rw-r--r--");
    assertThat(notes()).singleElement().asString().contains("chmod 600");
  }

  @ParameterizedTest
  @CsvSource({"config, rw-r-----", "config, rw----r--", "identity.key, rw-r--r--"})
  void warnsOfAPrivateKeyThatOthersCanRead(String file, String mode) throws IOException {
    if (!file.equals("config")) {
      Files.writeString(repo.resolve("config"), "{}");
      allow("config", mode);
    }
    Node.start(repo).close();
    assertThat(notes()).isEmpty();

    allow(file, mode);

    assertThat(notes()).singleElement().asString().endsWith("chmod 600 " + repo.resolve(file));
  }

  private void allow(String file, String mode) throws IOException {
    Files.setPosixFilePermissions(repo.resolve(file), PosixFilePermissions.fromString(mode));
  }

  private List<String> notesOn(String config) throws IOException {
    Files.writeString(repo.resolve("config"), config.replace('\'', '"'));
    allow("config", "rw-------");
    return notes();
  }

  private List<String> notes() throws IOException {
    Run run = Run.of("check-config", "--json", "--repo", repo);
    assertThat(run.exitCode()).as(run.out()).isZero();
    List<String> notes = new ArrayList<>();
    run.json().path("notes").forEach(note -> notes.add(note.asText()));
    return notes;
  }
}

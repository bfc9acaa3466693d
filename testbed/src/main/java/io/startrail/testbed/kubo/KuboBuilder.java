package io.startrail.testbed.kubo;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.internet.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** The repo of a Kubo on a test machine. Starting it again restarts that Kubo. */
public final class KuboBuilder {
  static final int API_PORT = 5001;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Path binary;
  private final Machine machine;
  private final Path repo;
  private final ObjectNode config;
  private List<Transport> listening = List.of(Transport.TCP);
  private boolean lowPriority;
  private final Map<String, String> environment = new HashMap<>();

  /** A DHT server on TCP that knows nobody, with everything off that would call the internet. */
  public KuboBuilder(Path binary, Machine machine, Path repo) throws IOException {
    this(binary, machine, repo, Optional.empty());
  }

  /** The same with a given identity, which is also quicker: the repo is a copy. */
  public KuboBuilder(Path binary, Machine machine, Path repo, Identity identity)
      throws IOException {
    this(binary, machine, repo, Optional.of(identity));
  }

  private KuboBuilder(Path binary, Machine machine, Path repo, Optional<Identity> identity)
      throws IOException {
    this.binary = binary;
    this.machine = machine;
    this.repo = repo;
    RepoTemplate.Init init =
        () -> Shell.run(command("init", "--profile=autoconf-off", "--empty-repo"));
    if (identity.isPresent()) {
      RepoTemplate.fill(repo, binary, init);
    } else {
      init.run();
    }
    config = JSON.readValue(repo.resolve("config").toFile(), ObjectNode.class);
    identity.ifPresent(
        given ->
            set("Identity.PeerID", given.peerId()).set("Identity.PrivKey", given.privKeyForKubo()));
    set("Bootstrap", List.of());
    set("Addresses.Swarm", List.of(Transport.TCP.listenAddress()));
    set("Addresses.API", "/ip4/127.0.0.1/tcp/" + API_PORT);
    set("Addresses.Gateway", List.of());
    set("AutoTLS.Enabled", false);
    set("Discovery.MDNS.Enabled", false);
    set("Swarm.DisableNatPortMap", true);
    set("Routing.Type", "dhtserver");
    set("Routing.DelegatedRouters", List.of());
    set("Ipns.DelegatedPublishers", List.of());
    set("DNS.Resolvers", Map.of());
  }

  /** The Kubo named by the variable KUBO, or the one that {@code testbed/kubo/prepare} built. */
  public static Optional<Path> findBinary(Path checkout) {
    String named = System.getenv().getOrDefault("KUBO", "");
    return Optional.of(checkout.resolve(named.isEmpty() ? "testbed/kubo/target/ipfs" : named))
        .filter(Files::isExecutable);
  }

  /** Sets a key of the config, such as "Peering.Peers". */
  public <T> KuboBuilder set(String dottedKey, T value) {
    String pointer = "/" + dottedKey.replace('.', '/');
    int last = pointer.lastIndexOf('/');
    config
        .withObject(pointer.substring(0, last))
        .set(pointer.substring(last + 1), JSON.valueToTree(value));
    return this;
  }

  /** Listens on these in place of TCP alone. It still dials with any transport. */
  public KuboBuilder listenOn(Transport... transports) {
    listening = List.of(transports);
    return set("Addresses.Swarm", listening.stream().map(Transport::listenAddress).toList());
  }

  /** Listens on these, and dials with no other. Relays stay on. */
  public KuboBuilder speakOnly(Transport... transports) {
    listenOn(transports);
    for (Transport transport : Transport.values()) {
      set(transport.switchInKubo(), listening.contains(transport));
    }
    return set("Swarm.Transports.Network.WebTransport", false)
        .set("Swarm.Transports.Network.WebRTCDirect", false);
  }

  /** Sets a variable for the daemon, such as GOLOG_LOG_LEVEL. */
  public KuboBuilder environment(String name, String value) {
    environment.put(name, value);
    return this;
  }

  /** The daemon leaves the processors to other processes when they are all busy. */
  public KuboBuilder lowPriority() {
    lowPriority = true;
    return this;
  }

  public KuboBuilder bootstrap(List<String> multiaddrs) {
    return set("Bootstrap", multiaddrs);
  }

  public KuboBuilder dhtClient() {
    return set("Routing.Type", "dhtclient");
  }

  public KuboBuilder servingNothing() {
    return set("Bitswap.ServerEnabled", false).set("Provide.Enabled", false);
  }

  public KuboBuilder mdns() {
    return set("Discovery.MDNS.Enabled", true);
  }

  /** Returns once the daemon answers. It ends with its machine, if not before. */
  public Kubo start() throws IOException, InterruptedException {
    return launch().awaitReady();
  }

  /** Returns at once, so that several can start together. */
  public Kubo launch() throws IOException {
    JSON.writeValue(repo.resolve("config").toFile(), config);
    Path log = repo.resolve("daemon.log");
    ProcessBuilder command = command("daemon");
    if (lowPriority) {
      command.command().addAll(0, List.of("chrt", "--idle", "0"));
    }
    command.environment().putAll(environment);
    Process daemon = command.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    return new Kubo(this, daemon, log, config.at("/Identity/PeerID").asText());
  }

  List<Transport> listening() {
    return listening;
  }

  Machine machine() {
    return machine;
  }

  ProcessBuilder command(String... arguments) {
    List<String> command = new ArrayList<>(List.of(binary.toString()));
    command.addAll(List.of(arguments));
    ProcessBuilder builder = new ProcessBuilder(machine.command(command));
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.toLowerCase(Locale.ROOT).endsWith("_proxy"));
    builder.environment().put("IPFS_PATH", repo.toString());
    builder.environment().put("IPFS_TELEMETRY", "off");
    return builder;
  }
}

package io.startrail.testbed.crowd;

import static io.startrail.testbed.crowd.Waiting.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.testbed.internet.CpuQuota;
import io.startrail.testbed.internet.Internet;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Identity;
import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.kubo.KuboBuilder;
import io.startrail.testbed.kubo.Transport;
import io.startrail.testbed.report.Measure;
import io.startrail.testbed.wide.Cost;
import io.startrail.testbed.wide.DhtServers;
import io.startrail.testbed.wide.WideNetwork;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One trial's wide network, and the Kubos and caches on it. A node's name fixes its identity and
 * its delays. The mirror and the cache are both named "holder", so they are compared at the same
 * place in the network.
 */
final class WideSwarm implements AutoCloseable {
  static final String HOLDER = "holder";
  private static final int JOINED_TABLE_SIZE = 20;
  private static final String TEST_MACHINES = "/ip4/45.0.0.0/ipcidr/8";
  private static final String DEBUG_LOGS =
      "error,dht=debug,bitswap/client=debug,bitswap/session=debug,bitswap/bsnet=debug,"
          + "bitswap/client/msgq=debug,routing/provqrymgr=debug,swarm2=debug,net/identify=debug";

  private final TrialInputs inputs;
  private final WideSetup setup;
  private final CrowdArm arm;
  private final Internet internet;
  private final List<Holder> holders = new ArrayList<>();
  private final List<Bystander> caches = new ArrayList<>();
  private final List<CpuQuota> quotas = new ArrayList<>();
  private @Nullable WideNetwork network;

  WideSwarm(TrialInputs inputs, WideSetup setup) throws IOException {
    this.inputs = inputs;
    this.setup = setup;
    this.arm = inputs.arm();
    this.internet = Internet.start();
  }

  /** The dark servers refuse connections until {@link #startMeasuring}. */
  void startNetwork() throws IOException {
    network =
        new WideNetwork(
            internet,
            setup.binary(),
            setup.shape().withGuests(arm.overhearers(setup.shape().servers())),
            inputs.seed(),
            inputs.directory(),
            setup.trace());
    network.refuseAtDarkServers();
  }

  TrialInputs inputs() {
    return inputs;
  }

  WideNetwork network() {
    if (network == null) {
      throw new IllegalStateException("the network has not been started");
    }
    return network;
  }

  DhtServers servers() {
    return network().servers();
  }

  List<Holder> holders() {
    return List.copyOf(holders);
  }

  KuboBuilder kubo(String name) throws IOException {
    Path repo = Files.createDirectories(inputs.directory().resolve(name));
    KuboBuilder kubo =
        new KuboBuilder(
                inputs.programs().kubo(),
                network().machine(name),
                repo,
                Identity.seeded(inputs.seed(), name))
            .listenOn(setup.shape().transports().toArray(Transport[]::new))
            .bootstrap(servers().bootstrap());
    return setup.trace() ? kubo.environment("GOLOG_LOG_LEVEL", DEBUG_LOGS) : kubo;
  }

  /** A DHT client that can talk to no other machine of the trial, until {@link #admit}. */
  KuboBuilder isolatedClient(String name) throws IOException {
    // A real crowd has processors of its own, and takes none from the origin or a holder.
    return kubo(name).lowPriority().dhtClient().set("Swarm.AddrFilters", List.of(TEST_MACHINES));
  }

  /** Lets an isolated client reach the other machines. Fails if it is connected to one already. */
  void admit(Kubo client) throws IOException {
    for (JsonNode address : client.call("swarm/peers").get(0).findValues("Addr")) {
      if (address.asText().startsWith("/ip4/45.")) {
        throw new IOException("a reader has met " + address.asText() + " before its time");
      }
    }
    client.call("swarm/filters/rm", "arg=" + TEST_MACHINES);
  }

  static boolean isHolder(String name) {
    return name.equals(HOLDER) || name.startsWith(WideNetwork.GUEST);
  }

  static Kubo joined(Kubo kubo) throws IOException, InterruptedException {
    return Waiting.awaitJoined(kubo, JOINED_TABLE_SIZE);
  }

  /** Starts the arm's mirror or cache, if it has one, and waits until it serves the DHT. */
  void startHolders(Kubo origin) throws IOException, InterruptedException {
    if (arm == CrowdArm.MIRROR) {
      // Kubo asks a peered node for blocks, as a cache asks a site's origin. It would not ask one
      // that is only connected.
      Map<String, ?> peered =
          Map.of("ID", origin.id(), "Addrs", List.of(origin.transportAddress()));
      Kubo mirror = joined(kubo(HOLDER).set("Peering.Peers", List.of(peered)).start());
      mirror.connect(origin.address());
      holders.add(new Holder.Mirror(mirror));
    } else if (arm.followsSite()) {
      startCache(HOLDER, network().machine(HOLDER), Identity.seeded(inputs.seed(), HOLDER));
    }
    for (WideNetwork.Guest guest : network().guests()) {
      startCache(WideNetwork.GUEST + caches.size(), guest.machine(), guest.identity());
    }
    for (Bystander cache : caches) {
      await("a cache starts", () -> cache.metrics().containsKey("startrail_cache_loaded"));
    }
    for (Holder holder : holders) {
      await("a holder serves the DHT", () -> servers().knowAsServer(holder.id()));
    }
  }

  /**
   * Tells the mirror to pin the roots, or the cache to follow them. Returns the condition that it
   * holds them all.
   */
  Waiting.Condition hold(List<String> roots, Kubo origin) throws IOException {
    if (holders.get(0) instanceof Holder.Mirror mirror) {
      List<CompletableFuture<byte[]>> pins = roots.stream().map(mirror.kubo()::pin).toList();
      return () -> pins.stream().allMatch(pin -> pin.isDone() && pin.join().length > 0);
    }
    Bystander cache = caches.get(0);
    cache.follow(roots, origin.address());
    return () -> cache.wholeSites() == roots.size();
  }

  void startMeasuring() throws IOException {
    network().dropAtDarkServers();
    if (setup.holderCores().isPresent()) {
      for (Holder holder : holders) {
        quotas.add(new CpuQuota(holder.process(), setup.holderCores().getAsDouble()));
      }
    }
  }

  /** What the holders have cost the DHT since they started. */
  Cost holdersCost() throws IOException {
    List<Cost> costs = new ArrayList<>();
    for (Holder holder : holders) {
      costs.add(servers().costOf(holder.machine()));
    }
    return Cost.sum(costs);
  }

  double holdersCpuMillis() {
    return holders.stream()
        .flatMap(holder -> holder.process().info().totalCpuDuration().stream())
        .mapToDouble(used -> (double) used.toMillis())
        .sum();
  }

  static Map<Measure, Double> measuresOfHolders(Cost cost, double cpuMillis) {
    return Map.of(
        Measure.HOLDER_DHT_REQUESTS, (double) cost.allRequests(),
        Measure.HOLDER_DHT_CONNECTIONS, (double) cost.connections(),
        Measure.HOLDER_CPU_MILLIS, cpuMillis);
  }

  /** The agents' own counters, and the holders' DHT requests by type. */
  Map<String, Long> counters(Cost ofHolders) throws InterruptedException {
    Map<String, Long> counters = new TreeMap<>(Bystander.counters(caches));
    ofHolders.requests().forEach((type, count) -> counters.put("holder_dht_" + type, count));
    return counters;
  }

  @Override
  public void close() throws IOException {
    internet.close();
    for (Holder holder : holders) {
      holder.process().destroyForcibly().onExit().join();
    }
    for (CpuQuota quota : quotas) {
      quota.close();
    }
  }

  private void startCache(String name, Machine machine, Identity identity) throws IOException {
    Bystander cache =
        Bystander.start(
            inputs,
            machine,
            identity,
            inputs.directory().resolve(name),
            // Nabu v0.8.1 has no QUIC.
            arm.isOnNabu() ? List.of(Transport.TCP) : setup.shape().transports(),
            servers().bootstrap(),
            true,
            null);
    caches.add(cache);
    holders.add(cache);
  }
}

package io.startrail.testbed.kubo;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.internet.Shell;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;

/** A running Kubo daemon. Peer IDs and CIDs are text, as Kubo prints them. */
public final class Kubo {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final long POLL_MILLIS = 50;
  private static final int PROVIDER_EVENT = 4;

  private final KuboBuilder builder;
  private final Process daemon;
  private final Path log;
  private final String id;
  private final Rpc rpc;

  Kubo(KuboBuilder builder, Process daemon, Path log, String id) {
    this.builder = builder;
    this.daemon = daemon;
    this.log = log;
    this.id = id;
    rpc = new Rpc(builder.machine().controlIp(), KuboBuilder.API_PORT);
  }

  public String id() {
    return id;
  }

  public Process process() {
    return daemon;
  }

  public Machine machine() {
    return builder.machine();
  }

  /** The full multiaddr of its own interface, with the first transport that it listens on. */
  public String address() {
    return transportAddress() + "/p2p/" + id;
  }

  public String address(Transport transport) {
    return transport.at(machine().ip()) + "/p2p/" + id;
  }

  /** As {@link #address()}, without its peer ID. */
  public String transportAddress() {
    return builder.listening().get(0).at(machine().ip());
  }

  /** Adds and pins a file as CIDv1, in raw leaves of 256 KiB, and gives its root. */
  public String add(byte[] file) throws IOException {
    List<JsonNode> added =
        Rpc.parse(replyTo(rpc.post("add", file, "cid-version=1", "chunker=size-262144")));
    return added.get(added.size() - 1).path("Hash").asText();
  }

  /** Reads a file by CID or path. It waits for ever, unless the result is cancelled. */
  public CompletableFuture<byte[]> cat(String path) {
    return rpc.post("cat", null, "arg=" + path);
  }

  /** As {@link #cat}, and notes when the first byte came. An error's text is the content. */
  public CompletableFuture<ReceivedFile> download(String path) {
    return rpc.download("cat", "arg=" + path);
  }

  /** As {@link #cat}, for one block. */
  public CompletableFuture<byte[]> getBlock(String cid) {
    return rpc.post("block/get", null, "arg=" + cid);
  }

  /** Fetches and pins all that lies below a root. */
  public CompletableFuture<byte[]> pin(String cid) {
    return rpc.post("pin/add", null, "arg=" + cid);
  }

  public void provide(String cid) throws IOException {
    call("routing/provide", "arg=" + cid);
  }

  /** The providers that one DHT search finds. */
  public Set<String> findProviders(String cid) throws IOException {
    return providersIn(call("routing/findprovs", "arg=" + cid));
  }

  /** A search that ends at the first provider, if there is one. */
  public CompletableFuture<Set<String>> findFirstProvider(String cid) {
    return rpc.post("routing/findprovs", null, "arg=" + cid, "num-providers=1")
        .thenApply(
            reply -> {
              try {
                return providersIn(Rpc.parse(reply));
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            });
  }

  private static Set<String> providersIn(List<JsonNode> events) {
    Set<String> found = new HashSet<>();
    for (JsonNode event : events) {
      if (event.path("Type").asInt() == PROVIDER_EVENT) {
        found.addAll(event.path("Responses").findValuesAsText("ID"));
      }
    }
    return found;
  }

  /** The peers in its routing table of the "wan" or "lan" DHT. */
  public Set<String> routingTable(String dht) throws IOException {
    return Set.copyOf(call("stats/dht", "arg=" + dht).get(0).findValuesAsText("ID"));
  }

  public Set<String> peers() throws IOException {
    return Set.copyOf(call("swarm/peers").get(0).findValuesAsText("Peer"));
  }

  /** The remote multiaddr of each connection that it has to a peer. */
  public List<String> connectionsTo(String peer) throws IOException {
    List<String> addresses = new ArrayList<>();
    for (JsonNode connection : call("swarm/peers").get(0).path("Peers")) {
      if (connection.path("Peer").asText().equals(peer)) {
        addresses.add(connection.path("Addr").asText());
      }
    }
    return addresses;
  }

  public void connect(String multiaddr) throws IOException {
    call("swarm/connect", "arg=" + multiaddr);
  }

  /** Drops every block that is not pinned. */
  public void collectGarbage() throws IOException {
    call("repo/gc");
  }

  /** Any RPC call that answers in JSON. Each parameter is NAME=VALUE. */
  public List<JsonNode> call(String route, String... parameters) throws IOException {
    return Rpc.parse(replyTo(rpc.post(route, null, parameters)));
  }

  /** Runs the {@code ipfs} command on its machine and repo, and gives the output. */
  public String cli(String... arguments) throws IOException {
    return Shell.run(builder.command(arguments)).strip();
  }

  public String log() throws IOException {
    return Files.readString(log);
  }

  /** Leaves at once. */
  public void stop() throws InterruptedException {
    daemon.destroyForcibly().waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS);
  }

  /** Starts it again after {@link #stop}, with the same identity and blocks. */
  public Kubo restart() throws IOException, InterruptedException {
    return builder.start();
  }

  public Kubo awaitReady() throws IOException, InterruptedException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!log().contains("Daemon is ready")) {
      if (!daemon.isAlive() || System.nanoTime() - deadline > 0) {
        throw new IOException("Kubo did not start: " + log());
      }
      Thread.sleep(POLL_MILLIS);
    }
    return this;
  }

  private static byte[] replyTo(CompletableFuture<byte[]> reply) throws IOException {
    try {
      return reply.orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
    } catch (CompletionException e) {
      throw new IOException("a call to Kubo failed: " + e.getCause(), e.getCause());
    }
  }
}

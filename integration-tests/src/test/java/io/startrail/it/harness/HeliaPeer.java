package io.startrail.it.harness;

import static io.startrail.it.harness.Wait.PATIENCE;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** One real Helia node. Content travels to and from its process in files. */
public final class HeliaPeer {
  public enum Role {
    /** Bitswap only, and no port: it reaches nobody but those it is connected to. */
    CLIENT("none", false),
    /** Also walks the DHT, and dials whom it finds. */
    DHT_CLIENT("client", false),
    /** Listens, but is in nobody's routing table: only its provider records lead to it. */
    PUBLISHER("client", true),
    /** Listens, and answers DHT queries. */
    DHT_SERVER("server", true);

    private final String dht;
    private final boolean listens;

    Role(String dht, boolean listens) {
      this.dht = dht;
      this.listens = listens;
    }
  }

  private final HeliaProcess process;
  private final String name;
  private final Path scratch;
  private final JsonNode description;
  private boolean stopped;

  private HeliaPeer(HeliaProcess process, String name, Path scratch, JsonNode description) {
    this.process = process;
    this.name = name;
    this.scratch = scratch;
    this.description = description;
  }

  static HeliaPeer start(Role role, Path scratch) throws IOException {
    HeliaProcess process = HeliaProcess.shared();
    String name = process.newPeerName();
    List<String> listen = role.listens ? List.of(Network.anyPort()) : List.of();
    JsonNode description =
        process.call(name, "start", Map.of("dht", role.dht, "listen", listen)).join();
    return new HeliaPeer(process, name, scratch, description);
  }

  public PeerId id() {
    return PeerId.parse(description.get("id").asText());
  }

  /** Only a peer that listens has one. */
  public String address() {
    return description.get("addresses").get(0).asText();
  }

  public HeliaPeer connect(String multiaddr) {
    call("connect", Map.of("address", multiaddr), PATIENCE).join();
    return this;
  }

  public List<PeerId> connections() {
    return peerIds(call("connections", Map.of(), PATIENCE).join());
  }

  /** Imports a UnixFS file with 1 MiB leaves: dag-pb for CIDv0, raw for CIDv1. */
  public Cid addFile(byte[] content, int cidVersion) throws IOException {
    return addFile(content, cidVersion, 1 << 20);
  }

  public Cid addFile(byte[] content, int cidVersion, int leafBytes) throws IOException {
    Map<String, ?> args = Map.of("cidVersion", cidVersion, "leafBytes", leafBytes);
    return Cid.parse(upload("addFile", args, content).asText());
  }

  public Cid putBlock(byte[] data) throws IOException {
    return putBlock(data, "sha2-256");
  }

  public Cid putBlock(byte[] data, String hash) throws IOException {
    return Cid.parse(upload("putBlock", Map.of("hash", hash), data).asText());
  }

  /** Makes the peer answer this CID with these bytes, right or wrong. */
  public void putUnchecked(Cid cid, byte[] data) throws IOException {
    upload("putUnchecked", Map.of("cid", cid.toString()), data);
  }

  public CompletableFuture<byte[]> readFile(Cid root) throws IOException {
    return download("readFile", root, PATIENCE);
  }

  public CompletableFuture<byte[]> readFile(Cid root, Duration deadline) throws IOException {
    return download("readFile", root, deadline);
  }

  public CompletableFuture<byte[]> getBlock(Cid cid) throws IOException {
    return download("getBlock", cid, PATIENCE);
  }

  public CompletableFuture<byte[]> getBlock(Cid cid, Duration deadline) throws IOException {
    return download("getBlock", cid, deadline);
  }

  public void provide(Cid cid) {
    call("provide", Map.of("cid", cid.toString()), PATIENCE).join();
  }

  /** Sends GET_PROVIDERS and no want. */
  public List<PeerId> findProviders(Cid cid) {
    return peerIds(call("findProviders", Map.of("cid", cid.toString()), PATIENCE).join());
  }

  /** The records that a DHT server holds itself. It asks nobody. */
  public List<PeerId> storedProviders(Cid cid) {
    return peerIds(call("storedProviders", Map.of("cid", cid.toString()), PATIENCE).join());
  }

  /** Writes to a new Bitswap stream, and gives its status once the other side has ended it. */
  public String sendRaw(String multiaddr, byte[] bytes) throws IOException {
    return upload("sendRaw", Map.of("address", multiaddr), bytes).asText();
  }

  /** Fails the reads that are still open. */
  public void stop() {
    if (!stopped) {
      stopped = true;
      call("stop", Map.of(), PATIENCE).join();
    }
  }

  private JsonNode upload(String op, Map<String, ?> args, byte[] content) throws IOException {
    Path file = Files.write(Files.createTempFile(scratch, name, ".up"), content);
    Map<String, Object> all = new HashMap<>(args);
    all.put("path", file.toString());
    return call(op, all, PATIENCE).join();
  }

  private CompletableFuture<byte[]> download(String op, Cid cid, Duration deadline)
      throws IOException {
    Path file = Files.createTempFile(scratch, name, ".down");
    return call(op, Map.of("cid", cid.toString(), "path", file.toString()), deadline)
        .thenApply(
            done -> {
              try {
                return Files.readAllBytes(file);
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            });
  }

  private CompletableFuture<JsonNode> call(String op, Map<String, ?> args, Duration deadline) {
    Map<String, Object> all = new HashMap<>(args);
    all.put("millis", deadline.toMillis());
    return process.call(name, op, all);
  }

  private static List<PeerId> peerIds(JsonNode array) {
    return array.valueStream().map(id -> PeerId.parse(id.asText())).toList();
  }
}

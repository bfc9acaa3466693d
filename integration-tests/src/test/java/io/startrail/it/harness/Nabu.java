package io.startrail.it.harness;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.bitswap.Multihash;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;

/** The Nabu named by NABU_JAR, and a config that keeps it off the public network. */
public final class Nabu {
  private static final String LOOPBACK = "/ip4/127.0.0.1/tcp/";
  private static final String DATASTORE =
      """
      {"Filter": {"type": "none", "falsePositiveRate": "0.0"},
       "Spec": {"type": "mount", "mounts": [
         {"mountpoint": "/blocks", "prefix": "flatfs.datastore", "type": "measure",
          "child": {"type": "flatfs", "path": "blocks", "sync": "true",
                    "shardFunc": "/repo/flatfs/shard/v1/next-to-last/2"}},
         {"mountpoint": "/", "prefix": "h2.datastore", "type": "measure",
          "child": {"type": "h2", "path": "datastore", "compression": "none"}}]}}
      """;

  private Nabu() {}

  /** Skips the test without NABU_JAR, and fails it outside the network namespace. */
  public static Path jar() {
    String name = System.getenv().getOrDefault("NABU_JAR", "");
    assumeTrue(!name.isEmpty(), "NABU_JAR is unset: it names a jar of Nabu with its dependencies");
    Network.requireIsolation();
    Path jar = Checkout.root().resolve(name);
    assertThat(jar).as("NABU_JAR").isRegularFile();
    return jar;
  }

  /** The root of the daemon's RPC routes, e.g. api(repo).resolve("block/put"). */
  public static URI api(Repo repo) throws IOException {
    String port = repo.get("Addresses.API").substring(LOOPBACK.length());
    return URI.create("http://127.0.0.1:" + port + "/api/v0/");
  }

  static String address(Repo repo) throws IOException {
    return repo.get("Addresses.Swarm.0") + "/p2p/" + repo.get("Identity.PeerID");
  }

  static void configure(Repo repo) throws IOException {
    var unused = jar();
    repo.set("Bootstrap", List.of());
    repo.set("Addresses.Swarm", List.of("/ip4/" + Network.ip() + "/tcp/" + Network.reservePort()));
    repo.set("Addresses.API", LOOPBACK + Network.reservePort());
    repo.set("Addresses.Gateway", LOOPBACK + Network.reservePort());
    repo.set("Datastore", new ObjectMapper().readTree(DATASTORE));
    repo.set(
        "Metrics", Map.of("Enabled", false, "Address", "localhost", "Port", Network.reservePort()));
    repo.set("Identity", newIdentity());
  }

  /** The API is the last thing that the daemon starts. */
  static void awaitApi(Child process, Repo repo, String loopback) throws IOException {
    int port = api(repo).getPort();
    await("Nabu's API")
        .failFast("Nabu has ended", () -> !process.process().isAlive())
        .ignoreException(ConnectException.class)
        .untilAsserted(() -> new Socket(InetAddress.getByName(loopback), port).close());
  }

  private static Map<String, String> newIdentity() {
    var key = new Ed25519PrivateKeyParameters(new SecureRandom());
    return Map.of(
        "PeerID", Multihash.of(0, libp2pKey(key.generatePublicKey().getEncoded())).toString(),
        "PrivKey", Base64.getEncoder().encodeToString(libp2pKey(key.getEncoded())));
  }

  /** The protobuf {type: Ed25519, data: key}. */
  private static byte[] libp2pKey(byte[] key) {
    byte[] header = {0x08, 0x01, 0x12, (byte) key.length};
    return ByteBuffer.allocate(header.length + key.length).put(header).put(key).array();
  }
}

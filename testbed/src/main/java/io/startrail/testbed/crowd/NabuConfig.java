package io.startrail.testbed.crowd;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.testbed.kubo.Identity;
import java.io.IOException;
import java.util.function.IntSupplier;

/** The sections of a repo's config without which Nabu does not start, or dials the internet. */
public final class NabuConfig {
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

  private NabuConfig() {}

  /** With a new identity. It takes three ports on loopback, and lacks Addresses.Swarm. */
  public static ObjectNode create(IntSupplier ports) throws IOException {
    return create(ports, Identity.random());
  }

  static ObjectNode create(IntSupplier ports, Identity identity) throws IOException {
    ObjectMapper json = new ObjectMapper();
    ObjectNode config = json.createObjectNode();
    config.putArray("Bootstrap");
    config
        .putObject("Addresses")
        .put("API", "/ip4/127.0.0.1/tcp/" + ports.getAsInt())
        .put("Gateway", "/ip4/127.0.0.1/tcp/" + ports.getAsInt());
    config.set("Datastore", json.readTree(DATASTORE));
    config
        .putObject("Metrics")
        .put("Enabled", false)
        .put("Address", "localhost")
        .put("Port", ports.getAsInt());
    config
        .putObject("Identity")
        .put("PeerID", identity.peerId())
        .put("PrivKey", identity.privKeyForNabu());
    return config;
  }
}

package io.startrail.it.harness;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.bitswap.Cid;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HexFormat;

/** A node's directory. */
public record Repo(Path path) {
  private static final ObjectMapper JSON = new ObjectMapper();

  public Path config() {
    return path.resolve("config");
  }

  public Path cache() {
    return path.resolve("startrail");
  }

  /** Where the cache keeps a block, whether or not it has it. */
  public Path blockFile(Cid cid) {
    String hex = HexFormat.of().formatHex(cid.multihash().toBytes());
    return cache().resolve("blocks").resolve(hex.substring(hex.length() - 2)).resolve(hex);
  }

  public boolean caches(Cid cid) {
    return Files.exists(blockFile(cid));
  }

  /** Sets a key of the config such as "Addresses.Swarm", and keeps the rest. */
  public void set(String dottedKey, Object value) throws IOException {
    ObjectNode root = read();
    String pointer = "/" + dottedKey.replace('.', '/');
    int last = pointer.lastIndexOf('/');
    root.withObject(pointer.substring(0, last))
        .set(pointer.substring(last + 1), JSON.valueToTree(value));
    Path draft = path.resolve("config.draft");
    JSON.writerWithDefaultPrettyPrinter().writeValue(draft.toFile(), root);
    Files.move(draft, config(), StandardCopyOption.ATOMIC_MOVE);
  }

  /** Empty where the key is missing. */
  public String get(String dottedKey) throws IOException {
    return read().at("/" + dottedKey.replace('.', '/')).asText();
  }

  private ObjectNode read() throws IOException {
    return Files.exists(config())
        ? JSON.readValue(config().toFile(), ObjectNode.class)
        : JSON.createObjectNode();
  }
}

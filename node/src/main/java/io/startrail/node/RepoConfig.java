package io.startrail.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.node.net.Multiaddr;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.secure.Identity;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a Kubo-style config that the node reads. No message quotes more of the file than an
 * address, as it holds the private key.
 *
 * @param skipped the entries for transports that this node lacks
 */
record RepoConfig(
    @Nullable Identity identity,
    List<Multiaddr> swarm,
    List<PeerAddress> bootstrap,
    List<String> skipped) {
  static final int MAX_BYTES = 1 << 20;

  private static final String LOOPBACK = "/ip4/127.0.0.1/tcp/0";
  static final RepoConfig DEFAULT =
      new RepoConfig(null, List.of(Multiaddr.parse(LOOPBACK)), List.of(), List.of());

  private static final Pattern OTHER_TRANSPORT =
      Pattern.compile("^auto$|^/dns|/(udp|ws|wss|tls|p2p-circuit)(/|$)");
  private static final int MAX_QUOTED_CHARS = 160;

  // Loaded on first use: a node without a repo never pays for Jackson.
  private static final class Json {
    static final ObjectMapper MAPPER =
        new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
  }

  static byte[] initial(Identity identity) throws IOException {
    ObjectNode root = Json.MAPPER.createObjectNode();
    root.putObject("Identity")
        .put("PeerID", identity.id().toString())
        .put("PrivKey", Base64.getEncoder().encodeToString(identity.privateKey()));
    root.putObject("Addresses").putArray("Swarm").add(LOOPBACK);
    root.putArray("Bootstrap");
    return (Json.MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(root) + "\n")
        .getBytes(UTF_8);
  }

  /** Throws {@link MalformedException}. Jackson detects a BOM, UTF-16 and UTF-32. */
  static RepoConfig parse(byte[] file) {
    JsonNode root = readJson(file);
    List<String> skipped = new ArrayList<>();
    JsonNode swarm = member(section(root, "Addresses"), "Swarm");
    return new RepoConfig(
        identity(section(root, "Identity")),
        isAbsent(swarm)
            ? DEFAULT.swarm
            : addresses("Addresses.Swarm", swarm, Multiaddr::parse, skipped),
        addresses("Bootstrap", member(root, "Bootstrap"), PeerAddress::parse, skipped),
        skipped);
  }

  private static JsonNode readJson(byte[] file) {
    if (file.length > MAX_BYTES) {
      throw new MalformedException("it is larger than " + MAX_BYTES + " bytes");
    }
    try {
      JsonNode root = Json.MAPPER.readTree(file);
      if (!root.isObject() && !root.isMissingNode()) {
        throw new MalformedException("it must be a JSON object");
      }
      return root;
    } catch (IOException e) {
      JsonLocation at = e instanceof JsonProcessingException json ? json.getLocation() : null;
      throw new MalformedException(
          "it is not valid JSON" + (at == null ? "" : " at line " + at.getLineNr()));
    }
  }

  /** Keys match in any letter case, as in Kubo. */
  private static JsonNode member(JsonNode parent, String key) {
    return parent.properties().stream()
        .filter(entry -> entry.getKey().equalsIgnoreCase(key))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElseGet(() -> parent.path(key));
  }

  private static JsonNode section(JsonNode root, String key) {
    JsonNode section = member(root, key);
    if (!isAbsent(section) && !section.isObject()) {
      throw new MalformedException(key + " must be a JSON object");
    }
    return section;
  }

  private static boolean isAbsent(JsonNode value) {
    return value.isMissingNode() || value.isNull();
  }

  private static @Nullable Identity identity(JsonNode section) {
    JsonNode key = member(section, "PrivKey");
    JsonNode id = member(section, "PeerID");
    Identity identity = isAbsent(key) ? null : decodeKey("Identity.PrivKey", key.asText());
    if (!isAbsent(id) && (identity == null || !names(id.asText(), identity.id()))) {
      throw new MalformedException("Identity.PeerID needs the Identity.PrivKey that it belongs to");
    }
    return identity;
  }

  private static boolean names(String text, PeerId id) {
    try {
      return PeerId.parse(text).equals(id);
    } catch (MalformedException e) {
      return false;
    }
  }

  static Identity decodeKey(String name, String base64) {
    try {
      return Identity.decode(Base64.getDecoder().decode(base64.strip()));
    } catch (IllegalArgumentException e) {
      throw new MalformedException(name + " must be an Ed25519 private key in base64");
    }
  }

  private static <T> List<T> addresses(
      String key, JsonNode list, Function<String, T> parser, List<String> skipped) {
    if (!isAbsent(list) && !list.isArray()) {
      throw new MalformedException(key + " must be a list of multiaddrs");
    }
    List<T> parsed = new ArrayList<>();
    for (JsonNode entry : list) {
      String text = entry.asText().strip();
      String shown = text.substring(0, Math.min(text.length(), MAX_QUOTED_CHARS));
      String label = key + " entry \"" + shown.replaceAll("[^ -~]", "?") + "\"";
      if (OTHER_TRANSPORT.matcher(text).find()) {
        skipped.add(label);
        continue;
      }
      try {
        parsed.add(parser.apply(text));
      } catch (MalformedException e) {
        throw new MalformedException(label + " is wrong: " + e.getMessage());
      }
    }
    return parsed;
  }
}

package io.startrail.node;

import io.startrail.addresses.AnnounceRules;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.RoutingType;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.config.ConfigFile;
import io.startrail.config.ConfigValue;
import io.startrail.config.Home;
import io.startrail.config.InvalidConfigException;
import io.startrail.config.Overrides;
import io.startrail.node.net.ConnectionLimits;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.secure.Identity;
import io.startrail.node.transport.Transports;
import io.startrail.node.transport.ws.CertificateFiles;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a Kubo-style config that the node reads, which {@link RepoCheck#KEYS} lists. No
 * message quotes more of the file than an address, as it holds the private key.
 *
 * @param autoBootstrap whether {@code Bootstrap} has "auto"
 * @param takesRelays whether it holds reservations at relays while it cannot be dialled
 * @param skipped a warning for each entry that this node cannot follow
 */
record RepoConfig(
    @Nullable Identity identity,
    List<Multiaddr> swarm,
    @Nullable CertificateFiles certificate,
    AnnounceRules announce,
    List<PeerAddress> bootstrap,
    boolean autoBootstrap,
    List<PeerAddress> peering,
    ConnectionLimits limits,
    RoutingType routing,
    boolean takesRelays,
    List<String> skipped) {
  static final int MAX_BYTES = 1 << 20;

  static final String LOOPBACK = "/ip4/127.0.0.1/tcp/0";
  static final RepoConfig DEFAULT =
      new RepoConfig(
          null,
          List.of(Multiaddr.parse(LOOPBACK)),
          null,
          AnnounceRules.NONE,
          List.of(),
          false,
          List.of(),
          ConnectionLimits.DEFAULT,
          RoutingType.AUTO,
          true,
          List.of());

  static final String AUTO = "auto";
  private static final int MAX_QUOTED_CHARS = 160;
  private static final int MAX_ENTRIES = 1024;

  /** Throws {@link MalformedException} if the file is too large, no JSON, or has a bad value. */
  static RepoConfig parse(byte[] file) {
    return parse(file, Overrides.NONE);
  }

  static RepoConfig parse(byte[] file, Overrides overrides) {
    return of(NodeVariables.layOver(readJson(file), overrides));
  }

  static RepoConfig of(ConfigValue root) {
    List<String> skipped = new ArrayList<>();
    ConfigValue addresses = section(root, "Addresses");
    List<String> bootstrap = texts("Bootstrap", root.get("Bootstrap"));
    boolean auto = bootstrap.removeIf(AUTO::equalsIgnoreCase);
    CertificateFiles certificate = certificate(section(root, "Swarm").get("WebSocketTLS"));
    return new RepoConfig(
        identity(section(root, "Identity")),
        swarm(addresses.get("Swarm"), certificate != null, skipped),
        certificate,
        announceRules(addresses),
        addresses(
            "Bootstrap", bootstrap, Transports::whyNotDialled, Transports::parsePeer, skipped),
        auto,
        peering(section(root, "Peering").get("Peers"), skipped),
        ConnMgrConfig.read(section(root, "Swarm"), skipped),
        routing(section(root, "Routing").get("Type"), skipped),
        takesRelays(section(root, "Swarm").get("RelayClient")),
        skipped);
  }

  private static boolean takesRelays(ConfigValue client) {
    ConfigValue flag = client.get("Enabled");
    String text = flag.isAbsent() ? "true" : flag.isScalar() ? flag.text().strip() : "";
    if ((!client.isAbsent() && !client.isObject()) || !text.matches("(?i)true|false")) {
      throw new MalformedException("Swarm.RelayClient.Enabled must be true or false");
    }
    return Boolean.parseBoolean(text);
  }

  private static RoutingType routing(ConfigValue type, List<String> skipped) {
    String text = type.isAbsent() ? "" : type.isString() ? type.text().strip() : type.toJson();
    if (text.equalsIgnoreCase("custom") || text.equalsIgnoreCase("delegated")) {
      skipped.add("skipping Routing.Type \"" + text + "\": it is read as \"auto\"");
      return RoutingType.AUTO;
    }
    return RoutingType.parse(text);
  }

  private static List<Multiaddr> swarm(
      ConfigValue list, boolean hasCertificate, List<String> skipped) {
    String key = "Addresses.Swarm";
    List<String> entries = list.isAbsent() ? List.of(LOOPBACK) : texts(key, list);
    Map<Boolean, List<String>> byIsName =
        entries.stream().collect(Collectors.partitioningBy(entry -> entry.startsWith("/dns")));
    for (String name : byIsName.getOrDefault(true, List.of())) {
      skipped.add("skipping " + label(key, name) + ": a name belongs in Addresses.Announce");
    }
    return addresses(
        key,
        byIsName.getOrDefault(false, List.of()),
        text -> Transports.whyNotBound(text, hasCertificate),
        Transports::parseListenAddress,
        skipped);
  }

  private static @Nullable CertificateFiles certificate(ConfigValue section) {
    if (section.isAbsent()) {
      return null;
    }
    return new CertificateFiles(pemFile(section, "Certificate"), pemFile(section, "Key"));
  }

  private static Path pemFile(ConfigValue section, String key) {
    String needed = "Swarm.WebSocketTLS." + key + " must be the path of a PEM file";
    ConfigValue path = section.get(key);
    // A message about a missing file would quote a key that was pasted in place of its path.
    if (!path.isString() || path.text().isBlank() || path.text().contains("-----")) {
      throw new MalformedException(needed);
    }
    try {
      return Home.ofThisProcess().expand(path.text().strip());
    } catch (InvalidPathException e) {
      throw new MalformedException(needed);
    }
  }

  private static AnnounceRules announceRules(ConfigValue addresses) {
    Function<String, List<String>> list = key -> texts("Addresses." + key, addresses.get(key));
    try {
      return AnnounceRules.parse(
          list.apply("Announce"), list.apply("AppendAnnounce"), list.apply("NoAnnounce"));
    } catch (MalformedException e) {
      throw new MalformedException(printable(e.getMessage(), 2 * MAX_QUOTED_CHARS));
    }
  }

  private static List<PeerAddress> peering(ConfigValue list, List<String> skipped) {
    String shape = "Peering.Peers must be a list of {\"ID\": PEER_ID, \"Addrs\": [MULTIADDR]}";
    if ((!list.isAbsent() && !list.isList()) || list.items().size() > MAX_ENTRIES) {
      throw new MalformedException(shape + ", with at most " + MAX_ENTRIES);
    }
    List<PeerAddress> peers = new ArrayList<>();
    for (ConfigValue entry : list.items()) {
      if (!entry.get("ID").isString()) {
        throw new MalformedException(shape);
      }
      PeerId id = parsed("Peering.Peers", entry.get("ID").text().strip(), PeerId::parse);
      List<String> texts = texts("Addrs in Peering.Peers", entry.get("Addrs"));
      peers.add(
          new PeerAddress(
              id,
              addresses(
                  "Peering.Peers",
                  texts,
                  Transports::whyNotDialled,
                  text -> addressOf(id, text),
                  skipped)));
    }
    return peers;
  }

  private static Multiaddr addressOf(PeerId id, String text) {
    Multiaddr address = Multiaddr.parse(text);
    if (address.peer() != null && !id.equals(address.peer())) {
      throw new MalformedException("it names another peer than its ID does");
    }
    return Transports.parsePeer(address.withPeer(id).toString()).addresses().get(0);
  }

  static ConfigValue readJson(byte[] file) {
    if (file.length > MAX_BYTES) {
      throw new MalformedException("it is larger than " + MAX_BYTES + " bytes");
    }
    try {
      return ConfigFile.parse(file);
    } catch (IOException e) {
      throw new MalformedException("it is not valid JSON");
    } catch (InvalidConfigException e) {
      return switch (e.fault()) {
        case EMPTY -> ConfigValue.ABSENT;
        case NOT_AN_OBJECT -> throw new MalformedException("it must be a JSON object");
        case NOT_JSON ->
            throw new MalformedException(
                "it is not valid JSON" + (e.line() > 0 ? " at line " + e.line() : ""));
      };
    }
  }

  private static ConfigValue section(ConfigValue root, String key) {
    ConfigValue section = root.get(key);
    if (!section.isAbsent() && !section.isObject()) {
      throw new MalformedException(key + " must be a JSON object");
    }
    return section;
  }

  static @Nullable Identity identity(ConfigValue section) {
    ConfigValue key = section.get("PrivKey");
    ConfigValue id = section.get("PeerID");
    Identity identity = key.isAbsent() ? null : decodeKey("Identity.PrivKey", key.text());
    if (!id.isAbsent() && (identity == null || !names(id.text(), identity.id()))) {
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

  static List<String> texts(String key, ConfigValue list) {
    if (!list.isAbsent() && !list.isList()) {
      throw new MalformedException(key + " must be a list of multiaddrs");
    }
    if (list.items().size() > MAX_ENTRIES) {
      throw new MalformedException(key + " has over " + MAX_ENTRIES + " entries");
    }
    List<String> texts = new ArrayList<>();
    list.items().forEach(entry -> texts.add(entry.text().strip()));
    return texts;
  }

  private static <T> List<T> addresses(
      String key,
      List<String> texts,
      Function<String, @Nullable String> whySkipped,
      Function<String, T> parser,
      List<String> skipped) {
    List<T> addresses = new ArrayList<>();
    Map<String, List<String>> unsupported = new LinkedHashMap<>();
    for (String text : texts) {
      String cause = whySkipped.apply(text);
      if (cause != null) {
        unsupported.computeIfAbsent(cause, first -> new ArrayList<>()).add(text);
      } else {
        addresses.add(parsed(key, text, parser));
      }
    }
    unsupported.forEach(
        (cause, alike) -> {
          String more = alike.size() == 1 ? "" : " and " + (alike.size() - 1) + " more";
          skipped.add("skipping " + label(key, alike.get(0)) + more + ": " + cause);
        });
    return addresses;
  }

  private static <T> T parsed(String key, String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (MalformedException e) {
      throw new MalformedException(
          label(key, text) + " is wrong: " + printable(e.getMessage(), MAX_QUOTED_CHARS));
    }
  }

  private static String label(String key, String text) {
    return key + " entry \"" + printable(text, MAX_QUOTED_CHARS) + "\"";
  }

  private static String printable(@Nullable String text, int maxChars) {
    String all = String.valueOf(text);
    return all.substring(0, Math.min(all.length(), maxChars)).replaceAll("[^ -~]", "?");
  }
}

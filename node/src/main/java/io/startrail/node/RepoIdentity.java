package io.startrail.node;

import io.startrail.addresses.Interfaces;
import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.config.ConfigFile;
import io.startrail.config.ConfigValue;
import io.startrail.config.KeyFiles;
import io.startrail.config.Overrides;
import io.startrail.node.secure.Identity;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Who a repo's node is, and what it would announce, read from the files alone. It suits Nabu's
 * repos too. Reading writes, locks and dials nothing.
 *
 * @param addresses without those whose port is chosen at each start
 */
public record RepoIdentity(PeerId id, List<Multiaddr> addresses) {
  /** Null if the repo has no identity yet. The exception's message is for the operator. */
  public static @Nullable RepoIdentity of(Path repo, Overrides overrides) throws IOException {
    Repo.check(overrides);
    try {
      Path file = ConfigFile.in(repo);
      ConfigValue config =
          Files.notExists(file) ? ConfigValue.ABSENT : RepoConfig.readJson(Repo.read(file));
      PeerId id = idIn(repo, config.get("Identity"));
      if (id == null) {
        return null;
      }
      // Another host's key may be of a kind that this node cannot read.
      RepoConfig rest =
          RepoConfig.of(
              NodeVariables.layOver(config.with("Identity", ConfigValue.ABSENT), overrides));
      List<Multiaddr> own =
          rest.swarm().stream()
              .filter(address -> !address.toString().matches(".*/(tcp|udp)/0(/.*)?"))
              .flatMap(address -> onEachInterface(address).stream())
              .toList();
      return new RepoIdentity(id, rest.announce().apply(own));
    } catch (MalformedException | IOException e) {
      throw new IOException(Repo.describe(repo, e), e);
    }
  }

  private static @Nullable PeerId idIn(Path repo, ConfigValue section) throws IOException {
    if (section.get("PeerID").isString()) {
      try {
        return PeerId.parse(section.get("PeerID").text().strip());
      } catch (MalformedException e) {
        // Its own message could quote a private key that was pasted there.
        throw new MalformedException("Identity.PeerID is not a peer ID");
      }
    }
    Identity identity = RepoConfig.identity(section);
    if (identity == null && Files.exists(repo.resolve(KeyFiles.IDENTITY))) {
      identity = Repo.readKey(repo.resolve(KeyFiles.IDENTITY));
    }
    return identity == null ? null : identity.id();
  }

  private static List<Multiaddr> onEachInterface(Multiaddr address) {
    InetAddress bound = address.ip();
    return Interfaces.expand(
        address,
        ip -> bound != null && bound.getClass().isInstance(ip) && !ip.isLinkLocalAddress());
  }
}

package io.startrail.node;

import io.startrail.bitswap.MalformedException;
import io.startrail.config.ConfigFile;
import io.startrail.config.KeyFiles;
import io.startrail.config.Overrides;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * What the node would say of a repo's config and key. Checking writes, locks and dials nothing.
 *
 * @param problems why the node would refuse to start
 * @param warnings what it would skip, and key files that others may read
 */
public record RepoCheck(List<String> problems, List<String> warnings) {
  /** Every key of the config that the node reads, in any letter case. */
  public static final List<String> KEYS =
      List.of(
          "Identity.PeerID",
          "Identity.PrivKey",
          "Addresses.Swarm",
          "Addresses.Announce",
          "Addresses.AppendAnnounce",
          "Addresses.NoAnnounce",
          "Bootstrap",
          "Peering.Peers.ID",
          "Peering.Peers.Addrs",
          "Swarm.ConnMgr.Type",
          "Swarm.ConnMgr.LowWater",
          "Swarm.ConnMgr.HighWater",
          "Swarm.ConnMgr.GracePeriod",
          "Swarm.ConnMgr.SilencePeriod",
          "Swarm.WebSocketTLS.Certificate",
          "Swarm.WebSocketTLS.Key",
          "Swarm.RelayClient.Enabled",
          "Routing.Type");

  /** A missing file is no problem, as the node creates it. */
  public static RepoCheck of(Path repo) {
    return of(repo, Overrides.NONE);
  }

  public static RepoCheck of(Path repo, Overrides overrides) {
    List<String> ofVariables = NodeVariables.problemsIn(overrides);
    if (!ofVariables.isEmpty()) {
      return new RepoCheck(ofVariables, KeyFiles.exposedIn(repo));
    }
    try {
      Path file = ConfigFile.in(repo);
      boolean exists = !Files.notExists(file);
      RepoConfig config = RepoConfig.parse(exists ? Repo.read(file) : new byte[0], overrides);
      if (exists && config.identity() == null && Files.exists(repo.resolve(KeyFiles.IDENTITY))) {
        Repo.readKey(repo.resolve(KeyFiles.IDENTITY));
      }
      return new RepoCheck(List.of(), Repo.warnings(repo, config));
    } catch (MalformedException | IOException e) {
      return new RepoCheck(List.of(Repo.describe(repo, e)), KeyFiles.exposedIn(repo));
    }
  }
}

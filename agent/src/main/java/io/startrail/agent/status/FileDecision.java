package io.startrail.agent.status;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Decision;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One line for all recent decisions with the same action on one file's blocks. It has the time of
 * the latest, and the reason of the earliest.
 */
record FileDecision(
    Instant time,
    Decision.Action action,
    Cid root,
    @Nullable String path,
    int blocks,
    long size,
    String reason) {

  private record Group(Multihash root, Decision.Action action) {}

  /** Takes and gives the newest first. */
  static List<FileDecision> group(List<Decision> decisions) {
    Map<Group, FileDecision> groups = new LinkedHashMap<>();
    for (Decision decision : decisions) {
      FileDecision one = of(decision);
      groups.merge(new Group(one.root.multihash(), one.action), one, FileDecision::withEarlier);
    }
    return List.copyOf(groups.values());
  }

  private static FileDecision of(Decision decision) {
    CachedFile file = decision.file();
    return new FileDecision(
        decision.time(),
        decision.action(),
        file == null ? Cid.v1(Cid.RAW, decision.key()) : file.root(),
        file == null ? null : file.path(),
        1,
        decision.size(),
        decision.reason());
  }

  private FileDecision withEarlier(FileDecision earlier) {
    return new FileDecision(
        time, action, root, path, blocks + earlier.blocks, size + earlier.size, earlier.reason);
  }
}

package io.startrail.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.dag.DagNode;
import io.startrail.dag.DagWalk;
import io.startrail.dag.FileWalk;
import io.startrail.dag.Walk;
import io.startrail.http.Request;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Which blocks a CAR is to hold. The order is always depth first.
 *
 * @param first the first byte wanted of a file; a negative one counts from the end
 * @param last the last byte, likewise
 */
record CarOptions(String scope, long first, long last, boolean repeats) {
  /** The CAR media type's parameters. A query can give each too, as car-version and so on. */
  static final List<String> VARIANTS = List.of("version", "order", "dups");

  private static final Pattern BYTES = Pattern.compile("(-?\\d{1,18}):(-?\\d{1,18}|\\*)");
  private static final long END = Long.MAX_VALUE;

  static CarOptions of(Request request, Map<String, String> accepted) {
    Map<String, String> variant = new HashMap<>(accepted);
    for (String name : VARIANTS) {
      if (!request.parameter("car-" + name).isEmpty()) {
        variant.put(name, request.parameter("car-" + name));
      }
    }
    if (!areSupported(variant)) {
      throw new Refusal(400, "a CAR has version 1, order dfs or unk, and dups y or n");
    }
    boolean repeats = "y".equals(variant.get("dups"));
    String bytes = request.parameter("entity-bytes");
    String scope = request.parameter("dag-scope");
    if (scope.isEmpty()) {
      scope = bytes.isEmpty() ? "all" : "entity";
    } else if (!List.of("block", "entity", "all").contains(scope)) {
      throw new Refusal(400, "dag-scope is block, entity or all");
    }
    Matcher range = BYTES.matcher(bytes.isEmpty() ? "0:*" : bytes);
    if (!range.matches()) {
      throw new Refusal(400, "entity-bytes is FROM:TO, such as 0:1023, 500:* or -1024:*");
    }
    long first = Long.parseLong(range.group(1));
    long last = range.group(2).equals("*") ? END : Long.parseLong(range.group(2));
    if ((first < 0) == (last < 0) && first > last) {
      throw new Refusal(400, "entity-bytes ends before it begins");
    }
    return new CarOptions(scope, first, last, repeats);
  }

  static boolean areSupported(Map<String, String> variant) {
    return List.of("", "1").contains(variant.getOrDefault("version", ""))
        && List.of("", "dfs", "unk").contains(variant.getOrDefault("order", ""))
        && List.of("", "y", "n").contains(variant.getOrDefault("dups", ""));
  }

  String mediaType() {
    return Format.CAR.mediaType + "; version=1; order=dfs; dups=" + (repeats ? "y" : "n");
  }

  /** The walk that covers the requested scope, given the block at the end of the path. */
  Walk walk(Cid target, byte[] block) {
    if (!scope.equals("entity")) {
      return scope.equals("all") ? DagWalk.ofAll(target) : DagWalk.ofBlock(target);
    }
    DagNode.File file = FileWalk.asFile(target, block);
    if (file == null) {
      return DagWalk.ofDirectory(target);
    }
    long size = file.size();
    long from = first < 0 ? Math.max(0, size + first) : first;
    long to = Math.min(last < 0 ? size + last : last, size - 1) + 1;
    return new FileWalk(target, size, from, to);
  }
}

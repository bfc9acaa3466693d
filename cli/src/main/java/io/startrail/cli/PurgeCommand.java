package io.startrail.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.bitswap.Cid;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.settings.SettingsReader;
import io.startrail.cache.store.OfflinePurge;
import io.startrail.cache.store.Purged;
import io.startrail.cli.RepoSearch.Purpose;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "purge",
    description = {
      "Remove a block or a file from the cache, whether or not the node is running.",
      "To keep it from coming back, add it to a denylist."
    },
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {
      "0:removed",
      "1:it could not be removed",
      "2:bad usage, or not a CID",
      "4:it was not in the cache"
    })
final class PurgeCommand extends ReportCommand {
  @Mixin private CidArgument argument = new CidArgument();

  @Option(
      names = {"-r", "--recursive"},
      description = "Also remove what was cached only for it: a file's parts, a directory's files.")
  private boolean recursive;

  @Option(
      names = "--force",
      description = "Also remove blocks of uploads, which may be the only copy.")
  private boolean force;

  @Override
  Purpose purpose() {
    return Purpose.WRITE;
  }

  @Override
  JsonNode run(Path repo) {
    Cid cid = argument.parse();
    try {
      JsonNode reply = AgentClient.of(repo).purge(cid, recursive, force);
      if (recursive && !reply.has("blocks")) {
        throw new Failure(
            "the running agent is too old for --recursive, and has removed the root alone");
      }
      int blocks = reply.path("blocks").asInt(reply.path("purged").asBoolean() ? 1 : 0);
      return report(
          cid,
          new Purged(blocks, reply.path("bytes").asLong(), reply.path("uploadedBlocks").asInt()),
          "agent");
    } catch (Failure viaAgent) {
      // Fall back on the disk. That needs the directory's lock, so it fails if an agent has the
      // cache open.
      try {
        Settings settings = SettingsReader.read(repo).settings();
        return report(
            cid, OfflinePurge.run(repo, cid.multihash(), recursive, force, settings), "disk");
      } catch (IOException onDisk) {
        throw new Failure(viaAgent.getMessage() + ", and " + Failure.describe(onDisk));
      }
    }
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    String cid = Json.text(report.path("cid"));
    if (report.path("purged").asBoolean()) {
      boolean onDisk = report.path("via").asText().equals("disk");
      long blocks = report.path("blocks").asLong();
      String extent =
          recursive
              ? " ("
                  + Units.count(blocks, "block")
                  + ", "
                  + Units.bytes(report.path("bytes").asLong())
                  + ")"
              : "";
      out.println("Purged " + cid + extent + (onDisk ? " on disk, as no cache is running." : "."));
      if (!recursive && Cid.parse(cid).codec() != Cid.RAW) {
        out.println("Blocks that it links to stay; --recursive removes them.");
      }
      out.println("To keep it out, add the line /ipfs/" + cid + " to a denylist.");
    } else {
      out.println(cid + " is not in the cache.");
    }
    long uploaded = report.path("uploadedBlocks").asLong();
    if (uploaded > 0) {
      out.printf(
          force
              ? "That took %s of uploads, which are damaged until they are fetched or uploaded again; startrail sites rm unpins them.%n"
              : "It left %s that uploads have too; --force removes those.%n",
          Units.count(uploaded, "block"));
    }
  }

  @Override
  int exitCode(JsonNode report) {
    return report.path("purged").asBoolean() ? Exit.OK : Exit.NOT_CACHED;
  }

  private static JsonNode report(Cid cid, Purged purged, String via) {
    return Json.object()
        .put("cid", cid.toString())
        .put("purged", purged.blocks() > 0)
        .put("blocks", purged.blocks())
        .put("bytes", purged.bytes())
        .put("uploadedBlocks", purged.uploaded())
        .put("via", via);
  }
}

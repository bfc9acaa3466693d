package io.startrail.agent.status;

import static io.startrail.agent.status.JsonWriter.lower;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Snapshot;
import io.startrail.cache.store.Purged;
import io.startrail.http.Response;
import java.io.IOException;

/** The API's responses about what the cache holds: files, blocks and decisions. */
final class ContentJson {
  private ContentJson() {}

  static Response top(Snapshot snapshot) {
    return JsonWriter.ok(
        snapshot,
        (out, top) -> {
          out.list("files", top.files(), ContentJson::file);
          out.list("blocks", top.hottest(), ContentJson::block);
          out.list("decisions", top.decisions(), ContentJson::decision);
          out.list("fileDecisions", FileDecision.group(top.decisions()), ContentJson::fileDecision);
        });
  }

  static Response purged(Multihash key, Purged removed) {
    return JsonWriter.ok(
        key,
        (out, purged) -> {
          rawCid(out, purged);
          out.flag("purged", removed.blocks() > 0);
          out.number("blocks", removed.blocks());
          out.number("bytes", removed.bytes());
          out.number("uploadedBlocks", removed.uploaded());
        });
  }

  static void file(JsonWriter out, CachedFile file) throws IOException {
    out.text("cid", file.root().toString());
    out.text("path", file.path());
    out.number("size", file.size());
    out.number("heldBytes", file.heldBytes());
    out.number("heldBlocks", file.heldBlocks());
    out.decimal("shareHeld", file.shareHeld());
    out.number("demand", file.demand());
    out.flag("pinned", file.pinned());
    out.number("readers", file.readers());
    out.number("servedBytes", file.servedBytes());
  }

  private static void block(JsonWriter out, Snapshot.HotBlock block) throws IOException {
    rawCid(out, block.key());
    out.number("size", block.size());
    out.number("demand", block.demand());
    out.flag("pinned", block.pinned());
    out.number("timesServed", block.timesServed());
  }

  static void decision(JsonWriter out, Decision decision) throws IOException {
    out.time("time", decision.time());
    out.text("action", lower(decision.action()));
    rawCid(out, decision.key());
    out.number("size", decision.size());
    out.text("reason", decision.reason());
    out.object("file", decision.file(), ContentJson::file);
  }

  private static void fileDecision(JsonWriter out, FileDecision decision) throws IOException {
    out.time("time", decision.time());
    out.text("action", lower(decision.action()));
    out.text("cid", decision.root().toString());
    out.text("path", decision.path());
    out.number("blocks", decision.blocks());
    out.number("size", decision.size());
    out.text("reason", decision.reason());
  }

  // The cache stores only the multihash. It is shown as a raw CID, which implies no codec.
  private static void rawCid(JsonWriter out, Multihash key) throws IOException {
    out.text("cid", Cid.v1(Cid.RAW, key).toString());
  }
}

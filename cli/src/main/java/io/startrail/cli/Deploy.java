package io.startrail.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.cache.upload.api.Upload;
import io.startrail.cache.upload.api.Upload.Presence;
import io.startrail.cli.DeployClient.Body;
import io.startrail.cli.folder.FolderDag;
import io.startrail.dag.Car;
import io.startrail.publish.deploy.CheckFormat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One upload of a folder. Unless it was committed, closing it or Ctrl-C abandons it. */
final class Deploy implements AutoCloseable {
  /** Enough to hide a round trip, and little to send in vain after a refusal. */
  private static final long BYTES_PER_REQUEST = 8 << 20;

  private static final Duration PATIENCE = Duration.ofMinutes(2);

  /** The cache syncs all of the blocks, and may search the network for the name's last record. */
  private static final Duration PATIENCE_TO_COMMIT = Duration.ofMinutes(30);

  private static final Duration PATIENCE_TO_ABANDON = Duration.ofSeconds(3);

  private final DeployClient cache;
  private final FolderDag dag;
  private final Progress progress;
  private final String id;
  private final Thread onSignal = new Thread(this::abandon, "startrail-abandon");
  private volatile boolean isCommitted;
  private int sentBlocks;
  private long sentBytes;

  /** The site may be empty. */
  Deploy(DeployClient cache, String site, FolderDag dag, Progress progress) {
    this.cache = cache;
    this.dag = dag;
    this.progress = progress;
    id = cache.post("begin", Map.of("site", site), Body.empty(), PATIENCE).path("upload").asText();
    if (id.isEmpty()) {
      throw new Failure("the server began no upload; is it a Startrail cache?");
    }
    Runtime.getRuntime().addShutdownHook(onSignal);
  }

  void importKey(String site, byte[] key) {
    cache.post("key", Map.of("site", site), Body.of(key), PATIENCE);
  }

  void sendWhatIsLacking() {
    List<Cid> lacking = findLacking();
    long total = lacking.stream().mapToLong(dag::length).sum();
    int next = 0;
    while (next < lacking.size()) {
      int from = next;
      for (long bytes = 0; next < lacking.size() && bytes < BYTES_PER_REQUEST; next++) {
        bytes += dag.length(lacking.get(next));
      }
      cache.post("blocks", Map.of("upload", id), car(lacking.subList(from, next), total), PATIENCE);
    }
  }

  /** Returns once the cache has it on disk, and the site's name has moved. */
  JsonNode commit(String note) {
    progress.stage("Waiting for the cache to save it");
    Map<String, String> query = Map.of("upload", id, "root", dag.root().toString(), "name", note);
    JsonNode reply = cache.post("commit", query, Body.empty(), PATIENCE_TO_COMMIT);
    if (!reply.path("root").asText().equals(dag.root().toString())) {
      throw new Failure("the cache did not confirm " + dag.root());
    }
    isCommitted = true;
    return reply;
  }

  int sentBlocks() {
    return sentBlocks;
  }

  long sentBytes() {
    return sentBytes;
  }

  @Override
  public void close() {
    abandon();
    try {
      Runtime.getRuntime().removeShutdownHook(onSignal);
    } catch (IllegalStateException e) {
      // The JVM is ending already.
    }
  }

  /** Asks from the root down, and never below a block that is whole. Parents come first. */
  private List<Cid> findLacking() {
    List<Cid> queue = new ArrayList<>(List.of(dag.root()));
    Set<Cid> queued = new HashSet<>(queue);
    List<Cid> lacking = new ArrayList<>();
    int asked = 0;
    while (asked < queue.size()) {
      progress.update(() -> "Comparing: " + Units.count(lacking.size(), "new block"));
      int end = Math.min(queue.size(), asked + Upload.MOST_PER_CALL);
      for (Presence presence : check(queue.subList(asked, end))) {
        Cid block = queue.get(asked++);
        if (presence == Presence.LACKING) {
          lacking.add(block);
        }
        if (presence != Presence.WHOLE) {
          dag.children(block).stream().filter(queued::add).forEach(queue::add);
        }
      }
    }
    return lacking;
  }

  private List<Presence> check(List<Cid> blocks) {
    Body question = Body.of(CheckFormat.writeQuestion(blocks));
    JsonNode reply = cache.post("check", Map.of("upload", id), question, PATIENCE);
    try {
      return CheckFormat.readAnswer(reply.path("presence").asText(), blocks.size());
    } catch (MalformedException e) {
      throw new Failure("the cache's reply is malformed: " + e.getMessage());
    }
  }

  private Body car(List<Cid> blocks, long total) {
    ByteBuffer header = Car.header(dag.root());
    long length =
        header.remaining()
            + blocks.stream().mapToLong(block -> Car.sectionBytes(block, dag.length(block))).sum();
    return new Body(
        length,
        1 + blocks.size(),
        n -> (n == 0 ? header : section(blocks.get(n - 1), total)).array());
  }

  private ByteBuffer section(Cid cid, long total) {
    byte[] block;
    try {
      block = dag.read(cid);
    } catch (IOException e) {
      throw new Failure(Failure.describe(e));
    }
    progress.update(
        () ->
            "Sending: %s of %s (%s)"
                .formatted(
                    Units.bytes(sentBytes), Units.bytes(total), Units.percent(sentBytes, total)));
    sentBlocks++;
    sentBytes += block.length;
    return Car.section(cid, block);
  }

  private void abandon() {
    try {
      if (!isCommitted) {
        cache.post("abandon", Map.of("upload", id), Body.empty(), PATIENCE_TO_ABANDON);
      }
    } catch (Failure e) {
      // It has ended already, or the cache will end it after a pause.
    }
  }
}

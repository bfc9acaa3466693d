package io.startrail.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The Node.js process that hosts every Helia peer. Loading Helia is slow, so all tests share it.
 */
final class HeliaProcess {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static HeliaProcess shared;

  private final Child child;
  private final PrintStream calls;
  private final AtomicInteger ids = new AtomicInteger();
  private final Map<Integer, CompletableFuture<JsonNode>> pending = new ConcurrentHashMap<>();

  private HeliaProcess(Child child) {
    this.child = child;
    calls = new PrintStream(child.process().getOutputStream(), true, UTF_8);
  }

  static synchronized HeliaProcess shared() throws IOException {
    if (shared == null || !shared.child.process().isAlive()) {
      Path node = Checkout.built("integration-tests/helia/node_modules/node/bin/node");
      Path driver = Checkout.built("integration-tests/helia/driver.js");
      ProcessBuilder command = new ProcessBuilder(node.toString(), driver.toString());
      Path logs = Checkout.built("integration-tests/target");
      shared = new HeliaProcess(Child.startPiped("helia", command, logs));
      Thread reader = new Thread(shared::readReplies, "helia-replies");
      reader.setDaemon(true);
      reader.start();
    }
    return shared;
  }

  static synchronized Optional<String> report() {
    return Optional.ofNullable(shared).map(helia -> helia.child.report());
  }

  String newPeerName() {
    return "peer-" + ids.incrementAndGet();
  }

  CompletableFuture<JsonNode> call(String peer, String op, Map<String, ?> args) {
    int id = ids.incrementAndGet();
    CompletableFuture<JsonNode> result = new CompletableFuture<>();
    pending.put(id, result);
    JsonNode call = JSON.valueToTree(Map.of("id", id, "peer", peer, "op", op, "args", args));
    calls.println(call);
    // Later than the driver's own deadline, whose error says more.
    return result.orTimeout(2 * Wait.PATIENCE.toSeconds(), TimeUnit.SECONDS);
  }

  private void readReplies() {
    IOException end = new IOException("the Helia process has ended");
    try (BufferedReader replies = child.process().inputReader(UTF_8)) {
      for (String line = replies.readLine(); line != null; line = replies.readLine()) {
        JsonNode reply = JSON.readTree(line);
        CompletableFuture<JsonNode> result = pending.remove(reply.get("id").asInt());
        if (reply.has("error")) {
          result.completeExceptionally(new IOException("Helia: " + reply.get("error").asText()));
        } else {
          result.complete(reply.get("result"));
        }
      }
    } catch (IOException e) {
      end.addSuppressed(e);
    }
    pending.values().forEach(result -> result.completeExceptionally(end));
  }
}

package io.startrail.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Scanner;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/**
 * One headless Chromium, driven by its DevTools protocol. Starting it is slow, so all tests share
 * it. It reaches only loopback, where every name under .test leads, and the test machines.
 */
public final class DevTools {
  /** The session of a call that is about the whole browser and not one tab. */
  public static final String BROWSER = "";

  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String END_OF_MESSAGE = "\0";

  /** Chromium reads calls on descriptor 3 and answers on 4, and Java can give it only 0 and 1. */
  private static final String PIPES = "exec \"$0\" \"$@\" 3<&0 4>&1 </dev/null >&2";

  private static final List<String> FLAGS =
      List.of(
          "--headless",
          "--disable-gpu",
          "--disable-quic",
          "--no-first-run",
          "--no-startup-window",
          "--disable-background-networking",
          "--disable-component-update",
          "--disable-sync",
          "--no-proxy-server",
          "--host-resolver-rules=MAP *.test 127.0.0.1, MAP *.localhost 127.0.0.1,"
              + " MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE 100.64.0.*",
          "--remote-debugging-pipe");

  private static DevTools shared;

  private final Child child;
  private final PrintStream calls;
  private final AtomicInteger ids = new AtomicInteger();
  private final Map<Integer, CompletableFuture<JsonNode>> pending = new ConcurrentHashMap<>();
  private final Map<String, Consumer<JsonNode>> listeners = new ConcurrentHashMap<>();

  private DevTools(Child child) {
    this.child = child;
    calls = new PrintStream(child.process().getOutputStream(), false, UTF_8);
  }

  /** Returns at once, so Chromium can start while the test starts its nodes. */
  public static synchronized DevTools shared() throws IOException {
    if (shared == null || !shared.child.process().isAlive()) {
      Path logs = Checkout.built("integration-tests/target");
      List<String> command = new ArrayList<>(List.of("sh", "-c", PIPES, Tools.onPath("chromium")));
      command.addAll(FLAGS);
      command.add("--user-data-dir=" + Files.createTempDirectory(logs, "chromium"));
      if (System.getProperty("user.name").equals("root")) {
        command.add("--no-sandbox");
      }
      shared = new DevTools(Child.startPiped("chromium", new ProcessBuilder(command), logs));
      Thread reader = new Thread(shared::readMessages, "chromium-messages");
      reader.setDaemon(true);
      reader.start();
    }
    return shared;
  }

  /** Waits for the result, and fails if Chromium refuses the call. */
  public JsonNode call(String session, String method, Map<String, ?> parameters) {
    int id = ids.incrementAndGet();
    CompletableFuture<JsonNode> reply = new CompletableFuture<>();
    pending.put(id, reply);
    ObjectNode call = JSON.valueToTree(Map.of("id", id, "method", method, "params", parameters));
    calls.print((session.equals(BROWSER) ? call : call.put("sessionId", session)) + END_OF_MESSAGE);
    calls.flush();
    JsonNode answer = reply.orTimeout(Wait.PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
    if (answer.has("error")) {
      throw new IllegalStateException(method + ": " + answer.get("error"));
    }
    return answer.get("result");
  }

  /** The listener gets each event of that session, with its "method" and "params". */
  public void listen(String session, Consumer<JsonNode> listener) {
    listeners.put(session, listener);
  }

  private void readMessages() {
    try (Scanner messages = new Scanner(child.process().getInputStream(), UTF_8)) {
      messages.useDelimiter(END_OF_MESSAGE);
      while (messages.hasNext()) {
        JsonNode message = JSON.readTree(messages.next());
        if (message.has("id")) {
          pending.remove(message.get("id").asInt()).complete(message);
        } else {
          listeners.getOrDefault(message.path("sessionId").asText(), event -> {}).accept(message);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      IOException end = new IOException("Chromium has ended\n" + child.report());
      pending.values().forEach(reply -> reply.completeExceptionally(end));
    }
  }
}

package io.startrail.agent;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.startrail.hooks.NodeListener.Attachment;
import io.startrail.hooks.NodeListener.Hook;
import io.startrail.hooks.NodeListener.Node;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AgentTest {
  private static final ConditionFactory SOON =
      await().pollInSameThread().atMost(Duration.ofMinutes(1));

  @TempDir Path directory;
  private final List<String> lines = new CopyOnWriteArrayList<>();
  private final Agent agent = new Agent(Launch.parse(null, null), new Log(lines::add));

  @Test
  void manyNodesRunOnDaemonThreadsAndReleaseThem() throws IOException {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    List<Attachment> nodes = new ArrayList<>();
    for (int i = 0; i < 10; i++) {
      nodes.add(agent.started(node("node" + i), new FakeHost(true)));
    }
    SOON.until(() -> urls().size() == nodes.size());
    assertThat(nodes).allMatch(node -> node.tap().listening());
    assertThat(threadsSince(before)).isNotEmpty().allMatch(Thread::isDaemon);

    nodes.forEach(Attachment::close);

    assertThat(nodes).noneMatch(node -> node.tap().listening());
    SOON.untilAsserted(() -> assertThat(threadsSince(before)).isEmpty());
  }

  @Test
  void aRefusedBindingGetsOneLineAndMetricsThatShowIt() throws IOException {
    Node node = node("refused");
    agent.refused(node, "KademliaEngine.receiveRequest");
    agent.failed("weaving", new IllegalStateException());
    SOON.until(() -> !urls().isEmpty());

    assertThat(lines).filteredOn(line -> line.contains("receiveRequest")).hasSize(1);
    assertThat(get("/metrics"))
        .contains(
            "startrail_hook_attached{hook=\"dht\",} 0",
            "startrail_hook_attached{hook=\"bitswap\",} 0",
            "startrail_hook_errors_total 1");
    assertThat(get("/api/status")).contains("receiveRequest", "\"state\":\"off\"");
    assertThat(node.repo().toFile().list()).containsExactly("config");
  }

  private Node node(String name) throws IOException {
    Path repo = Files.createDirectory(directory.resolve(name));
    Files.writeString(repo.resolve("config"), "{\"Startrail\": {\"Listen\": \"127.0.0.1:0\"}}");
    return new Node("test", repo, Set.of(Hook.values()));
  }

  private List<String> urls() {
    String prefix = "startrail: serving ";
    return lines.stream()
        .filter(l -> l.startsWith(prefix))
        .map(l -> l.replace(prefix, ""))
        .toList();
  }

  private String get(String path) throws IOException {
    try (InputStream in = URI.create(urls().get(0) + path).toURL().openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private static Set<Thread> threadsSince(Set<Thread> before) {
    Set<Thread> threads = new HashSet<>(Thread.getAllStackTraces().keySet());
    threads.removeAll(before);
    return threads;
  }
}

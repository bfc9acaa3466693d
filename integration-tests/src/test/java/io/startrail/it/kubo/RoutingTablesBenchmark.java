package io.startrail.it.kubo;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.testbed.kubo.Kubo;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** In how many routing tables hosts and Kubos are, that join a settled network by turns. */
class RoutingTablesBenchmark {
  private static final int SERVERS = Integer.getInteger("it.servers", 45);
  private static final int JOINERS = 3;
  private static final Duration SETTLING = Duration.ofSeconds(30);

  @RegisterExtension final Lab lab = new Lab();

  @Test
  void count() throws Exception {
    HostKind kind = HostKind.valueOf(System.getProperty("it.host", "EMBEDDED"));
    List<Kubo> servers = new ArrayList<>(List.of(lab.kubo(lab.internet().publicMachine()).start()));
    List<String> bootstrap = List.of(servers.get(0).address());
    while (servers.size() < SERVERS) {
      servers.add(lab.kubo(lab.internet().publicMachine()).bootstrap(bootstrap).start());
    }
    Map<String, String> joiners = new LinkedHashMap<>();
    for (int i = 0; i < JOINERS; i++) {
      joiners.put(
          lab.host(kind, lab.internet().publicMachine()).bootstrap(bootstrap).start().id() + "",
          kind.name());
      joiners.put(
          lab.kubo(lab.internet().publicMachine()).bootstrap(bootstrap).start().id(), "KUBO");
    }
    Thread.sleep(SETTLING.toMillis());

    List<Set<String>> tables = new ArrayList<>();
    for (Kubo server : servers) {
      tables.add(server.routingTable("wan"));
    }
    joiners.forEach(
        (id, name) -> {
          long count = tables.stream().filter(table -> table.contains(id)).count();
          System.out.printf("%s is in %d of %d routing tables%n", name, count, SERVERS);
          assertThat(count).isPositive();
        });
  }
}

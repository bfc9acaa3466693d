package io.startrail.it.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a host with a small heap holds when twice as many clients come as its gateway takes. */
class GatewayCrowdIT {
  private static final int CONNECTIONS = 1000;
  private static final int LINGERING = 32;
  private static final String UNFINISHED = "GET / HTTP/1.1\r\nCookie: " + "c".repeat(12_000);

  @RegisterExtension final Lab lab = new Lab();

  private final List<Socket> clients = new ArrayList<>();

  @AfterEach
  void hangUp() throws IOException {
    for (Socket client : clients) {
      client.close();
    }
  }

  @Test
  void aWaitingClientCostsADescriptorAndAFewKilobytes() throws Exception {
    Host host =
        lab.host(HostKind.EMBEDDED)
            .jvmFlags("-Xmx64m")
            .setting("Gateway.Listen", "127.0.0.1:0")
            .setting("Gateway.MaxConnections", CONNECTIONS)
            .start();
    int port = Integer.parseInt(host.process().awaitOutput("gateway at \\S+:(\\d+)").group(1));
    send(port, "127.0.0.2", "GET / HTTP/1.0\r\n\r\n");
    assertThat(clients.get(0).getInputStream().readAllBytes()).isNotEmpty();
    assertThat(host.metric("startrail_gateway_waiting_requests")).isZero();
    Resources before = Resources.of(host, lab);

    for (int i = 0; i < 2 * CONNECTIONS; i++) {
      send(port, "127.0.0." + (2 + i % 4), UNFINISHED);
    }
    host.agent().awaitMetric("startrail_gateway_waiting_requests", n -> n > 0.9 * CONNECTIONS);
    host.agent().awaitMetric("startrail_gateway_refusals_total", "connection_limit", n -> n > 900);
    Resources crowded = Resources.of(host, lab);
    System.out.println("before: " + before + "\ncrowded: " + crowded);

    assertThat(crowded.descriptors() - before.descriptors())
        .isLessThan(CONNECTIONS + LINGERING + 16);
    assertThat(crowded.threads() - before.threads()).isLessThan(8);
    assertThat(crowded.heapBytes() - before.heapBytes()).isLessThan(CONNECTIONS * 8000L);

    hangUp();
    await("the descriptors are given back")
        .until(() -> Resources.descriptors(host) < before.descriptors() + 16);
    host.agent().awaitMetric("startrail_gateway_waiting_requests", n -> n == 0);
  }

  private void send(int port, String from, String text) throws IOException {
    InetAddress gateway = InetAddress.getLoopbackAddress();
    Socket client = new Socket(gateway, port, InetAddress.getAllByName(from)[0], 0);
    clients.add(client);
    try {
      client.getOutputStream().write(text.getBytes(UTF_8));
    } catch (SocketException refused) {
      client.close();
    }
  }
}

package io.startrail.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.dag.Dags;
import io.startrail.http.Capacity;
import io.startrail.http.Server;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** A gateway on loopback, and a client that sends its requests exactly as written. */
abstract class OnAGateway {
  final MemorySource source = new MemorySource();
  final MemoryRouter router = new MemoryRouter();
  final Dags dags = source.dags;
  final GatewayTraffic traffic = new GatewayTraffic();
  final List<Throwable> bugs = new CopyOnWriteArrayList<>();
  Server server;

  @SuppressWarnings("ArrayRecordComponent")
  record Reply(int status, Map<String, String> headers, byte[] body) {
    static Reply from(Socket client) throws IOException {
      byte[] all = client.getInputStream().readAllBytes();
      String text = new String(all, ISO_8859_1);
      int end = text.indexOf("\r\n\r\n");
      Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
      for (String line : text.substring(0, end).lines().skip(1).toList()) {
        headers.put(line.split(": ", 2)[0], line.split(": ", 2)[1]);
      }
      return new Reply(
          Integer.parseInt(text.substring(9, 12)),
          headers,
          Arrays.copyOfRange(all, end + 4, all.length));
    }

    String text() {
      return new String(body, UTF_8);
    }

    String summary() {
      return status + " " + text();
    }
  }

  @BeforeEach
  void start() throws IOException {
    InetSocketAddress anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    Capacity capacity = new Capacity(64, 64, 32, 32, Duration.ofMinutes(1), any -> false);
    server = Gateway.start(anyPort, source, router, capacity, 0, traffic, bugs::add);
  }

  @AfterEach
  void stop() {
    server.close();
    assertThat(bugs).isEmpty();
  }

  Reply get(String target, String... headers) {
    return ask("GET " + target + " HTTP/1.0", headers);
  }

  Reply ask(String line, String... headers) {
    try (Socket client = send(line, headers)) {
      return Reply.from(client);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Socket send(String line, String... headers) throws IOException {
    Socket client = new Socket(server.address().getAddress(), server.address().getPort());
    client.setSoTimeout(60_000);
    StringBuilder head = new StringBuilder(line).append("\r\n");
    Arrays.stream(headers).forEach(header -> head.append(header).append("\r\n"));
    client.getOutputStream().write((head + "\r\n").getBytes(UTF_8));
    return client;
  }

  static byte[] noise(int size) {
    byte[] bytes = new byte[size];
    new Random(size).nextBytes(bytes);
    return bytes;
  }
}

package io.startrail.it.gateway;

import static io.startrail.it.harness.Wait.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.Host;
import io.startrail.testbed.internet.Machine;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;

/** A gateway, as this JVM reaches it. */
public record Web(String ip, int port) {
  /** Waits until the agent has logged its gateway's port. */
  public static Web of(Host host, Machine machine) {
    String port = host.process().awaitOutput("gateway at http://[\\d.]+:(\\d+)\\D").group(1);
    return new Web(machine.controlIp(), Integer.parseInt(port));
  }

  /** Each header is "Name: value". */
  record Ask(String method, String target, List<String> headers) {
    static Ask get(String target, String... headers) {
      return new Ask("GET", target, List.of(headers));
    }

    static Ask head(String target, String... headers) {
      return new Ask("HEAD", target, List.of(headers));
    }
  }

  public HttpResponse<byte[]> get(String target, String... headers)
      throws IOException, InterruptedException {
    return send(Ask.get(target, headers));
  }

  String text(String target) throws IOException, InterruptedException {
    return new String(get(target).body(), UTF_8);
  }

  HttpResponse<byte[]> send(Ask ask) throws IOException, InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://" + this + ask.target()))
            .method(ask.method(), HttpRequest.BodyPublishers.noBody())
            .timeout(PATIENCE);
    ask.headers().forEach(header -> request.headers(header.split(": ", 2)));
    return Endpoint.HTTP.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
  }

  @Override
  public String toString() {
    return ip + ":" + port;
  }
}

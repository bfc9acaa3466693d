package io.startrail.it.harness;

import static io.startrail.it.harness.Wait.PATIENCE;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.testbed.internet.Machine;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.function.LongPredicate;

/** The HTTP port of one agent. */
public record Endpoint(URI url) {
  public static final HttpClient HTTP =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();

  /** Waits until the agent in this process has logged its port. */
  public static Endpoint of(Child process) {
    String url = process.awaitOutput("startrail: serving (http://[\\d.]+:\\d+)\\D").group(1);
    return new Endpoint(URI.create(url));
  }

  /** This endpoint as the tests reach it, when the agent runs on a machine of its own. */
  public Endpoint on(Machine machine) {
    return new Endpoint(URI.create("http://" + machine.controlIp() + ":" + url.getPort()));
  }

  public HttpResponse<String> get(String path) throws IOException, InterruptedException {
    HttpRequest request = HttpRequest.newBuilder(url.resolve(path)).timeout(PATIENCE).build();
    return HTTP.send(request, HttpResponse.BodyHandlers.ofString());
  }

  public Metrics metrics() throws IOException, InterruptedException {
    HttpResponse<String> response = get("/metrics");
    assertThat(response.statusCode()).as("status of /metrics").isEqualTo(200);
    return new Metrics(response.body());
  }

  public void awaitMetric(String name, LongPredicate wanted) {
    await(name).until(() -> metrics().get(name), wanted::test);
  }

  public void awaitMetric(String name, String labelValue, LongPredicate wanted) {
    await(name + " " + labelValue).until(() -> metrics().get(name, labelValue), wanted::test);
  }

  /** Waits until the verdict says that the node is reached in this way, such as "relayed". */
  public void awaitReach(String reach) {
    await("the verdict's reach")
        .until(
            () -> get("/api/status").body(), json -> json.contains("\"reach\":\"" + reach + "\""));
  }

  public void assertNoSwallowedErrors() throws IOException, InterruptedException {
    Metrics metrics = metrics();
    assertThat(metrics.get("startrail_errors_total")).as("errors in the cache").isZero();
    assertThat(metrics.get("startrail_hook_errors_total")).as("errors in the hooks").isZero();
  }
}

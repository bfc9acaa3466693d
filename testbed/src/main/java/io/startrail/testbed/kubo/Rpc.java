package io.startrail.testbed.kubo;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Kubo's RPC API. */
final class Rpc {
  private static final ObjectMapper JSON = new ObjectMapper();

  // Addresses are reused, so a shared client would keep connections to machines that have gone.
  private final HttpClient http =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();

  private final String root;

  Rpc(String ip, int port) {
    root = "http://" + ip + ":" + port + "/api/v0/";
  }

  /** Each parameter is NAME=VALUE. Cancelling the result ends the call in Kubo. */
  CompletableFuture<byte[]> post(String route, byte @Nullable [] file, String... parameters) {
    return http.sendAsync(request(route, file, parameters), BodyHandlers.ofByteArray())
        .thenApply(
            response -> {
              if (response.statusCode() != 200) {
                throw new UncheckedIOException(
                    new IOException(route + ": " + new String(response.body(), UTF_8).strip()));
              }
              return response.body();
            });
  }

  CompletableFuture<ReceivedFile> download(String route, String... parameters) {
    ReceivedFile download = new ReceivedFile();
    return http.sendAsync(
            request(route, null, parameters), BodyHandlers.ofByteArrayConsumer(download::add))
        .thenApply(response -> download);
  }

  /** A reply is any number of JSON values. */
  static List<JsonNode> parse(byte[] reply) throws IOException {
    return JSON.readerFor(JsonNode.class).<JsonNode>readValues(reply).readAll();
  }

  private HttpRequest request(String route, byte @Nullable [] file, String... parameters) {
    String query = Stream.of(parameters).map(Rpc::encode).collect(Collectors.joining("&"));
    HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(root + route + "?" + query));
    if (file == null) {
      return request.POST(BodyPublishers.noBody()).build();
    }
    String boundary = UUID.randomUUID().toString();
    return request
        .header("Content-Type", "multipart/form-data; boundary=" + boundary)
        .POST(form(boundary, file))
        .build();
  }

  private static String encode(String parameter) {
    int value = parameter.indexOf('=') + 1;
    return parameter.substring(0, value) + URLEncoder.encode(parameter.substring(value), UTF_8);
  }

  private static BodyPublisher form(String boundary, byte[] file) {
    return BodyPublishers.concat(
        BodyPublishers.ofString(
            "--" + boundary + "\r\nContent-Disposition: form-data; name=\"file\"\r\n\r\n"),
        BodyPublishers.ofByteArray(file),
        BodyPublishers.ofString("\r\n--" + boundary + "--\r\n"));
  }
}

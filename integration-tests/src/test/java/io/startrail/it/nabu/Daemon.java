package io.startrail.it.nabu;

import static io.startrail.it.harness.Wait.PATIENCE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.Nabu;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.concurrent.CompletableFuture;

/** The RPC API of an org.peergos.Nabu process. */
public record Daemon(Host host, String ip) {
  Daemon(Host host) {
    this(host, "127.0.0.1");
  }

  public Cid put(byte[] block) throws IOException {
    HttpResponse<byte[]> response = tryPut(block, "raw");
    assertThat(response.statusCode()).isEqualTo(200);
    return Cid.parse(new ObjectMapper().readTree(response.body()).get("Hash").asText());
  }

  HttpResponse<byte[]> tryPut(byte[] block, String format) throws IOException {
    String form =
        "--cut\r\nContent-Disposition: form-data; name=\"file\"\r\n\r\n"
            + new String(block, ISO_8859_1)
            + "\r\n--cut--\r\n";
    return post("block/put?format=" + format, form.getBytes(ISO_8859_1)).join();
  }

  /** Asks the given peer, and keeps the block in the daemon's own store. */
  CompletableFuture<byte[]> get(Cid cid, String from) throws IOException {
    String peer = from.substring(from.lastIndexOf('/') + 1);
    return post("block/get?arg=" + cid + "&peers=" + peer, new byte[0])
        .thenApply(HttpResponse::body);
  }

  String localRefs() throws IOException {
    return new String(post("refs/local", new byte[0]).join().body(), ISO_8859_1);
  }

  private CompletableFuture<HttpResponse<byte[]>> post(String route, byte[] body)
      throws IOException {
    URI api = Nabu.api(host.repo());
    HttpRequest request =
        HttpRequest.newBuilder(
                URI.create("http://" + ip + ":" + api.getPort() + api.getPath() + route))
            .timeout(PATIENCE)
            .header("Content-Type", "multipart/form-data; boundary=cut")
            .POST(HttpRequest.BodyPublishers.ofByteArray(body))
            .build();
    return Endpoint.HTTP.sendAsync(request, HttpResponse.BodyHandlers.ofByteArray());
  }
}

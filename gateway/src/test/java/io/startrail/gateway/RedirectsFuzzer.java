package io.startrail.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.dag.Dags;
import io.startrail.http.Response;
import java.time.Duration;
import java.util.Map;

/**
 * Whatever a _redirects file holds, the gateway gives a safe header, a file of the site or an
 * error.
 */
public final class RedirectsFuzzer {
  private RedirectsFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    accepts(input);
  }

  static boolean accepts(byte[] rules) {
    MemorySource source = new MemorySource();
    Dags dags = source.dags;
    Cid www =
        dags.directory(
            Map.of("_redirects", dags.put(Cid.RAW, rules), "index.html", dags.raw("page")));
    Cid root = dags.directory(Map.of("www", www, "private", dags.raw("private")));
    source.sites.put("site.test", new ContentSource.Site(root, "www", Duration.ZERO));
    DirectClient client = new DirectClient(source);
    Response response = client.get("/a/private/%0D%0A", Map.of(), Map.of("host", "site.test"));
    assertThat(response.headers().values()).allMatch(value -> value.matches("[ -~]*"));
    assertThat(new String(client.read(response), UTF_8)).isNotEqualTo("private");
    assertThat(response.status()).isIn(200, 301, 302, 303, 307, 308, 400, 404, 410, 414, 451, 500);
    return response.status() != 500;
  }
}

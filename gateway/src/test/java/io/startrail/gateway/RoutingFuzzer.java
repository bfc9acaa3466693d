package io.startrail.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.IpText;
import io.startrail.http.Response;
import java.util.Map;

/** Any route and filter get an answer or a client error, and a stranger no private address. */
public final class RoutingFuzzer {
  private RoutingFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    accepts(input);
  }

  /** The input is a route, and after a question mark the value of filter-addrs. */
  static boolean accepts(byte[] input) {
    String[] parts = new String(input, ISO_8859_1).replaceAll("[^!-~]", "").split("\\?", 2);
    DirectClient client = new DirectClient(new MemorySource());
    client.address = IpText.parse("45.9.0.2");
    Map<String, String> query = Map.of("filter-addrs", parts.length < 2 ? "" : parts[1]);
    Response response = client.get(DelegatedRouting.PREFIX + parts[0], query, Map.of());

    assertThat(response.status()).isIn(200, 400, 501);
    assertThat(new String(client.read(response), ISO_8859_1)).doesNotContain(MemoryRouter.LAN);
    return response.status() == 200;
  }
}

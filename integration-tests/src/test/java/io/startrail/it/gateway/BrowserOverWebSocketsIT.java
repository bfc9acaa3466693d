package io.startrail.it.gateway;

import static io.startrail.it.gateway.SiteBehindNginx.NAME;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The cache announces a secure WebSocket at nginx. Its gateway is only the page's router. */
class BrowserOverWebSocketsIT {
  private static final List<String> SWARM =
      List.of("/ip4/0.0.0.0/tcp/4001", "/ip4/127.0.0.1/tcp/4003/ws");
  private static final List<String> AT_NGINX = List.of("/dns4/" + NAME + "/tcp/443/tls/ws");

  @RegisterExtension final Lab lab = new Lab();

  @Test
  void verifiedFetchReadsASiteByBitswap() throws Throwable {
    SiteBehindNginx site =
        SiteBehindNginx.start(
            lab,
            HostKind.EMBEDDED,
            cache ->
                cache
                    .config("Addresses.Swarm", SWARM)
                    .config("Addresses.AppendAnnounce", AT_NGINX));

    assertThat(VerifiedFetch.readAll(lab, site)).contains("opened a WebSocket to wss://" + NAME);
    assertThat(site.sentByHttp())
        .as("routing answers alone")
        .isLessThan(SiteBehindNginx.BLOCK_BYTES);
    site.cache()
        .agent()
        .awaitMetric("startrail_served_bytes_total", bytes -> bytes > site.pages().bytes());
  }
}

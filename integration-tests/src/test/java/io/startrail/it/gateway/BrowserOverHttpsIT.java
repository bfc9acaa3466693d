package io.startrail.it.gateway;

import static io.startrail.it.gateway.SiteBehindNginx.URL;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.OnEachHost;
import org.junit.jupiter.api.Test;

/** The cache announces its gateway, and has no address at which a browser could be its peer. */
class BrowserOverHttpsIT extends OnEachHost {
  @Test
  void verifiedFetchReadsASiteFromTheGateway() throws Throwable {
    SiteBehindNginx site =
        SiteBehindNginx.start(lab, kind, cache -> cache.setting("Gateway.PublicURL", URL));

    assertThat(VerifiedFetch.readAll(lab, site)).doesNotContain("opened a WebSocket");
    assertThat(site.sentByHttp()).isGreaterThan(site.pages().bytes());
  }
}

package io.startrail.it.gateway;

import static io.startrail.it.gateway.SiteBehindNginx.NAME;
import static io.startrail.it.gateway.SiteBehindNginx.URL;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Checkout;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Tools;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Map;

/**
 * A page in Chromium that uses {@code @helia/verified-fetch}, with the cache as its only router.
 */
final class VerifiedFetch {
  private VerifiedFetch() {}

  /** Checks that the page got each file of the site by its IPNS key, and gives the console. */
  static String readAll(Lab lab, SiteBehindNginx site) throws Exception {
    Tools.require("chromium");
    Map<String, byte[]> files = site.pages().files();
    String page =
        "%s?router=%s&site=ipns://%s&files=%s"
            .formatted(
                Checkout.root().resolve("integration-tests/helia/reader.html").toUri(),
                URL,
                site.key(),
                String.join(",", files.keySet()));
    Child chromium =
        Chromium.open(
            lab,
            lab.internet().publicMachine(),
            NAME,
            site.nginx().machine().ip(),
            "--ignore-certificate-errors-spki-list=" + site.nginx().keyHash(),
            page);
    chromium.awaitOutput("the page has ended");
    for (Map.Entry<String, byte[]> file : files.entrySet()) {
      byte[] hash = MessageDigest.getInstance("SHA-256").digest(file.getValue());
      assertThat(chromium.stderr())
          .contains(file.getKey() + " 200 " + HexFormat.of().formatHex(hash));
    }
    chromium.kill();
    return chromium.stderr();
  }
}

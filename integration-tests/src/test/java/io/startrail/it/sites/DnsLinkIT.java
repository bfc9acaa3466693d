package io.startrail.it.sites;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.OnEachHost;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A cache and a Kubo have the same DNS.Resolvers, and must make the same of each domain. */
class DnsLinkIT extends OnEachHost {
  private static final String ROOT = Cid.ofRaw(new byte[1]).toString();
  private static final String OTHER = Cid.ofRaw(new byte[2]).toString();
  private static final String REFUSED = "refused";
  private static final String SHARP_S = "xn--strae-oqa.example";
  private static final Map<String, List<String>> RECORDS =
      Map.of(
          "name.eth",
          List.of("dnslink=/ipfs/" + ROOT),
          "two.example",
          List.of("dnslink=/ipfs/" + ROOT, "dnslink=/ipfs/" + OTHER),
          "mixed.example",
          List.of("dnslink=/ipfs/" + ROOT, "/ipns/name.eth"),
          "broken.example",
          List.of("dnslink=/ipfs/" + ROOT, "dnslink=/ipfs/x", "v=spf1 -all"),
          "path.example",
          List.of("/ipfs/" + ROOT),
          "cid.example",
          List.of(ROOT),
          "space.example",
          List.of(" dnslink=/ipfs/" + ROOT),
          "chain.example",
          List.of("dnslink=/ipns/name.eth"),
          "strasse.example",
          List.of("dnslink=/ipfs/" + OTHER),
          SHARP_S,
          List.of("dnslink=/ipfs/" + ROOT));

  @Test
  void eachDomainResolvesAsForKuboOrIsAProblem() throws Exception {
    DnsOverHttpsServer dns = DnsOverHttpsServer.start(lab, RECORDS);
    Map<String, String> resolvers = Map.of("eth.", dns.url(), "example.", dns.url());
    List<String> sites = new ArrayList<>(RECORDS.keySet());
    sites.set(sites.indexOf(SHARP_S), "https://stra\u00dfe.example/");
    Host cache =
        lab.host(kind, lab.internet().publicMachine())
            .jvmFlags(dns.jvmFlags())
            .config("DNS.Resolvers", resolvers)
            .setting("Sites", sites)
            .start();
    Kubo kubo =
        lab.kubo(lab.internet().publicMachine())
            .set("DNS.Resolvers", resolvers)
            .environment("SSL_CERT_FILE", dns.certificate().toString())
            .start();

    List<String> answers = new ArrayList<>();
    for (String domain : RECORDS.keySet()) {
      JsonNode site = SiteStatus.awaitSite(cache, "/ipns/" + domain, DnsLinkIT::isLookedUp);
      String answer = site.path("nextRoot").asText(REFUSED);
      assertThat(answer).as(domain).isEqualTo(rootBy(kubo, domain));
      answers.add(answer);
    }

    assertThat(answers).filteredOn(REFUSED::equals).hasSize(3);
    assertThat(SiteStatus.of(cache, "/ipns/two.example").at("/problems/0").asText())
        .contains(ROOT, OTHER);
  }

  private static boolean isLookedUp(JsonNode site) {
    return site.path("nextRoot").isTextual() || !site.path("problems").isEmpty();
  }

  private static String rootBy(Kubo kubo, String domain) {
    try {
      return kubo.call("name/resolve", "arg=" + domain).get(0).path("Path").asText().substring(6);
    } catch (IOException e) {
      return REFUSED;
    }
  }
}

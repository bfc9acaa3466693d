package io.startrail.it.sites;

import static io.startrail.it.harness.Wait.await;

import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.Lab;
import io.startrail.testbed.kubo.Kubo;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class NabuAndRelaysIT {
  @RegisterExtension final Lab lab = new Lab();

  @Test
  void aSiteOnNabuSaysThatItsPublisherIsBehindARelay() throws Exception {
    KuboDht dht = KuboDht.ofRelays(lab, 1);
    HostBuilder cache = SiteStatus.cacheOn(dht, HostKind.NABU).config("Routing.Type", "dhtclient");
    Kubo publisher =
        dht.join(
            lab.kubo(lab.internet().lan().machine())
                .dhtClient()
                .set("Internal.Libp2pForceReachability", "private")
                .set("Swarm.RelayClient.StaticRelays", dht.addresses()));
    await("a relay").until(() -> publisher.call("id").toString().contains("/p2p-circuit"));
    String name = "/ipfs/" + dht.publish(publisher, Content.random(1, 1000));

    Host host = cache.setting("Sites", List.of(name)).start();

    SiteStatus.awaitSite(
        host, name, site -> site.path("problems").toString().contains("it is behind a relay"));
  }
}

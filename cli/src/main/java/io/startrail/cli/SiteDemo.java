package io.startrail.cli;

import static io.startrail.cli.DemoSwarm.PATIENCE;
import static io.startrail.cli.DemoSwarm.finish;
import static io.startrail.cli.Units.bytes;
import static io.startrail.cli.Units.count;
import static io.startrail.cli.Units.elapsed;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.bitswap.PeerId;
import io.startrail.dag.Link;
import io.startrail.dag.Links;
import io.startrail.node.Node;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** The demo's second half: a followed site, which needs no crowd. */
final class SiteDemo {
  private final DemoSwarm swarm;
  private final DemoBystander bystander;
  private final Narration narration;

  SiteDemo(DemoSwarm swarm, DemoBystander bystander, Narration narration) {
    this.swarm = swarm;
    this.bystander = bystander;
    this.narration = narration;
  }

  DemoSite run() throws IOException, InterruptedException {
    DemoSite site;
    try (Node publisher = swarm.origin("publisher")) {
      narration.step(
          "A publisher adds a site, and the bystander's operator names it in the config.");
      site = DemoSite.addTo(publisher);
      finish("announce the site", PATIENCE, publisher.provide(site.root().multihash()));
      narration.fact("site", bytes(site.bytes()) + " in " + count(site.files().size(), "file"));
      follow("/ipfs/" + site.root());
    }
    narration.step("The publisher stops before anybody has read it. A newcomer opens the site.");
    visit(site);
    return site;
  }

  private void follow(String name) throws IOException, InterruptedException {
    long start = System.nanoTime();
    bystander.reconfigure(settings -> settings.putArray("Sites").add(name));
    narration.fact("config", "\"Sites\": [\"" + name + "\"]");
    bystander.await(
        "hold the whole site", PATIENCE, () -> report().path("state").asText().equals("whole"));
    narration.fact("held", Json.held(report()) + ", " + elapsed(start) + " after the change");
  }

  private void visit(DemoSite site) throws IOException, InterruptedException {
    try (Node newcomer = swarm.client(swarm.routerAddress())) {
      PeerId id = bystander.id();
      bystander.await(
          "announce the site",
          PATIENCE,
          () ->
              newcomer.findProviders(site.root().multihash(), Demo.MAX_PROVIDERS).join().stream()
                  .anyMatch(provider -> provider.id().equals(id)));
      narration.fact("found", "the DHT names the bystander as a provider");
      long start = System.nanoTime();
      byte[] directory = finish("open the site", PATIENCE, newcomer.get(site.root(), PATIENCE));
      List<Link> files = Links.of(site.root(), directory);
      long read = 0;
      for (Link file : files) {
        read +=
            finish(
                "read " + file.name(),
                PATIENCE,
                newcomer.readFile(file.cid(), OutputStream.nullOutputStream(), PATIENCE));
      }
      if (read != site.bytes()) {
        throw new Failure(
            "the newcomer read " + read + " of the site's " + site.bytes() + " bytes");
      }
      String names = String.join(", ", files.stream().map(Link::name).toList());
      narration.fact("read", names + ": " + bytes(read) + ", verified, in " + elapsed(start));
    }
  }

  private JsonNode report() {
    return AgentClient.of(bystander.repo).get("/api/sites").at("/sites/0");
  }
}

package io.startrail.it.nabu;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.startrail.bitswap.Cid;
import io.startrail.it.guest.Guest;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Jdk;
import io.startrail.it.harness.Lab;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The agent inside an application that embeds Nabu. */
class NabuGuestIT {
  private static final int UNFINDABLE = 10_000;
  private static final int WANTS_AT_ONCE = 500;

  @RegisterExtension final Lab lab = new Lab();

  @ParameterizedTest
  @ValueSource(ints = {17, 25})
  void worksInAnIsolatedClassLoaderAndLetsGoWhenTheNodeStops(int jdk) throws Exception {
    HostBuilder jvm = lab.host(HostKind.NABU).jdk(Jdk.ofVersion(jdk));
    Crowd crowd = Crowd.start(lab);
    AppNode node = crowd.startBystander(App.isolated(lab, jvm));
    Endpoint agent = node.agent();
    crowd.read(node.address(), crowd.publish(1, 5000));
    agent.awaitMetric("startrail_provides_total", "ok", provides -> provides == 1);
    assertThat(agentsThreads(node.app())).isNotEmpty().noneMatch(name -> name.endsWith("!"));
    agent.assertNoSwallowedErrors();

    node.stop();

    Guest.awaitReleased(node.app().process(), agent, jvm.repo());
    await("the agent's threads end").until(() -> agentsThreads(node.app()), List::isEmpty);
    assertThat(node.app().process().stderr().lines().filter(line -> line.startsWith("WARNING")))
        .noneMatch(line -> line.contains("startrail"));
    node.app().process().kill();
  }

  @Test
  void onlyObservesOnANodeWithoutBitswapAndSaysSo() throws Exception {
    assumeTrue(Versions.isAfter081(), "this Nabu has no EmbeddedPeer");
    Crowd crowd = Crowd.start(lab);
    App app = App.launch(lab, lab.host(HostKind.NABU));
    AppNode node = app.nodeWithoutBitswap();
    Endpoint agent = lab.watchAgent(app.process());
    agent.awaitMetric("startrail_mode", "observe", on -> on == 1);
    Cid cid = crowd.publish(1, 5000).get(0);

    crowd.alice().askProviders(node.address(), cid);
    crowd.bob().askProviders(node.address(), cid);

    agent.awaitMetric("startrail_skipped_fetches_total", "observing", skips -> skips == 1);
    app.process().awaitOutput("startrail: .*no Bitswap");
    assertThat(agent.metrics().get("startrail_hook_attached", "dht")).isEqualTo(1);
    assertThat(agent.metrics().get("startrail_hook_attached", "bitswap")).isZero();
  }

  @Test
  void tenThousandPopularBlocksThatNobodyHasLeaveNothingBehind() throws Exception {
    Crowd crowd = Crowd.start(lab);
    HostBuilder jvm =
        lab.host(HostKind.NABU)
            .setting("Fetch.Concurrency", 256)
            .setting("Limits.FetchesPerPeerPerMinute", 0)
            .setting("Limits.FetchesPerSubnetPerMinute", 0);
    App app = App.launch(lab, jvm);
    AppNode node = crowd.startBystander(app);
    Endpoint agent = node.agent();
    crowd.read(node.address(), crowd.publish(1, 5000));
    int threads = app.threads().size();
    int streams = node.streams();
    long heap = app.liveHeap();

    for (int done = 0; done < UNFINDABLE; done += WANTS_AT_ONCE) {
      int asked = done + WANTS_AT_ONCE;
      crowd.askAbout(
          node.address(),
          IntStream.range(done, asked).mapToObj(i -> Cid.ofRaw(Content.random(i, 8))).toList());
      agent.awaitMetric("startrail_fetches_total", ended -> ended > asked - 3 * WANTS_AT_ONCE);
    }
    // The last wants stay open and are tried again, so the count does not stop there.
    agent.awaitMetric("startrail_fetches_total", ended -> ended >= 1 + UNFINDABLE);

    // The clients leave the stream of each message open.
    crowd.alice().stop();
    crowd.bob().stop();
    await("the streams close").until(node::streams, now -> now <= streams);
    await("the threads end").until(() -> app.threads().size(), now -> now <= threads + 4);
    assertThat(app.liveHeap() - heap).isLessThan(8 << 20);
    assertThat(agent.metrics().get("startrail_fetches_total", "not_found"))
        .isGreaterThan(UNFINDABLE / 2);
  }

  private static List<String> agentsThreads(App app) throws IOException {
    return app.threads().stream().filter(name -> name.startsWith("startrail")).toList();
  }
}

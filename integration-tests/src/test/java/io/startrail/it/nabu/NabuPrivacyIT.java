package io.startrail.it.nabu;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Jdk;
import io.startrail.it.harness.Lab;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An application that embeds Nabu and keeps some blocks behind a password. */
class NabuPrivacyIT {
  @RegisterExtension final Lab lab = new Lab();

  @ParameterizedTest
  @ValueSource(ints = {17, 25})
  void privateWantsAndGuardedBlocksStayOutOfTheAgentsHands(int jdk) throws Exception {
    HostBuilder jvm = lab.host(HostKind.NABU).jdk(Jdk.ofVersion(jdk));
    Crowd crowd = Crowd.start(lab);
    AppNode host = crowd.startBystander(App.launch(lab, jvm));
    Endpoint agent = host.agent();
    String at = host.address();
    List<Cid> published = crowd.publish(5, 5000);
    Cid elsewhere = published.get(0);
    Cid cached = published.get(1);
    Cid guarded = published.get(2);
    Cid doubtful = published.get(3);
    Cid marker = published.get(4);

    // The host answers private wants as ever. The agent neither counts nor fetches them.
    Cid own = host.put(Content.random(1, 5000));
    host.guard(own);
    List<App.Answer> unanswered = new ArrayList<>();
    for (AppNode client : List.of(crowd.alice(), crowd.bob())) {
      unanswered.add(client.getWithPassword(at, elsewhere));
      assertThat(client.getWithPassword(at, own).await()).isEqualTo("1");
    }
    crowd.haveCached(at, jvm.repo(), List.of(cached, guarded, doubtful, marker));
    agent.awaitMetric("startrail_cache_blocks", blocks -> blocks == 4);
    assertThat(agent.metrics().get("startrail_requests_total")).isEqualTo(2 * 4);

    // The host's own block is not cached however many want it.
    crowd.askAbout(at, List.of(own));
    agent.awaitMetric("startrail_skipped_fetches_total", "host_has", skips -> skips == 1);

    host.guard(guarded);
    host.breakAuthoriser(doubtful);
    AppNode reader = crowd.app().node();
    unanswered.add(reader.getWithPassword(at, cached));
    for (Cid refused : List.of(own, guarded, doubtful)) {
      unanswered.add(reader.get(at, refused));
    }
    agent.awaitMetric("startrail_lookups_total", "hit", hits -> hits >= 2);
    assertThat(reader.get(at, marker).await()).isEqualTo("1");

    agent.awaitMetric("startrail_served_blocks_total", served -> served >= 1);
    assertThat(agent.metrics().get("startrail_served_blocks_total")).isEqualTo(1);
    assertThat(unanswered).noneMatch(App.Answer::hasCome);
    assertThat(List.of(elsewhere, own)).noneMatch(jvm.repo()::caches);
    assertThat(host.has(cached)).isFalse();
  }
}

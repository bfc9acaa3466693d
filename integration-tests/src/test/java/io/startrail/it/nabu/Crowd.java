package io.startrail.it.nabu;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Want;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Repo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The plain Nabu nodes of most tests: an origin, and two clients that know only the bystander. */
record Crowd(App app, AppNode origin, AppNode alice, AppNode bob) {
  static Crowd start(Lab lab) throws IOException {
    App app = App.plain(lab);
    return new Crowd(app, app.node(), app.node(), app.node());
  }

  /** Starts a node that knows the origin, in an application with the agent. Waits for its cache. */
  AppNode startBystander(App withAgent) throws IOException {
    AppNode node = withAgent.node(origin.address());
    withAgent.loadedAgent();
    return node;
  }

  /** Puts distinct raw blocks on the origin. */
  List<Cid> publish(int count, int bytes) throws IOException {
    List<Cid> cids = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      cids.add(origin.put(Content.random(31L * bytes + i, bytes)));
    }
    return cids;
  }

  /** Both clients get the blocks through the bystander, with Nabu's own client code. */
  void read(String bystander, List<Cid> cids) throws IOException {
    for (App.Answer answer : List.of(alice.get(bystander, cids), bob.get(bystander, cids))) {
      assertThat(answer.await()).isEqualTo(Integer.toString(cids.size()));
    }
  }

  /** Makes blocks popular with want-haves, so that nobody is sent them. */
  void askAbout(String bystander, List<Cid> cids) throws IOException {
    Message message = Message.ofWants(cids.stream().map(cid -> Want.have(cid, 1)).toList());
    alice.send(bystander, message);
    bob.send(bystander, message);
  }

  void haveCached(String bystander, Repo repo, List<Cid> cids) throws IOException {
    askAbout(bystander, cids);
    await("the blocks are cached").until(() -> cids.stream().allMatch(repo::caches));
  }
}

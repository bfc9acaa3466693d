package io.startrail.cache.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.IpText;
import io.startrail.bitswap.Presence;
import io.startrail.cache.Content;
import io.startrail.cache.PlainPeer;
import io.startrail.cache.SwarmCase;
import io.startrail.cache.settings.Options;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class GreetingsTest extends SwarmCase {
  private final Content root = Content.file(List.of(block));
  private PlainPeer reader;

  @BeforeEach
  void holdOnlyTheRoot() {
    cache.set(Options.PREFETCH, "false");
    origin.holding(block);
    fillWith(List.of(root));
    reader = neighbour("reader");
  }

  @Test
  void aReaderThatLooksAFileUpIsNotGreetedButGetsALeafThatIsMissing() {
    network.run(400);
    cache.gate.onGetProviders(reader.id, root.key().toBytes());
    network.run(1);
    assertThat(reader.presences()).isEmpty();
    reader.want(block);
    network.run(2);
    assertThat(cache.caches(block)).isTrue();
  }

  @Test
  void amongPublicPeersOnlyThoseThatTheOperatorNamedAreGreeted() {
    cache.peerAddress = IpText.parse("11.1.0.1");
    PlainPeer friend = neighbour("friend");
    cache.configured.add(friend.id);
    cache.set(Options.SITES, root.cid.toString());
    network.run(10);
    assertThat(friend.presences()).containsExactly(new Presence(root.cid, true));
    assertThat(reader.presences()).isEmpty();
  }

  @Test
  void eachConnectionHearsOnceThatASiteIsHereIfTheHostAllows() {
    PlainPeer refused = neighbour("refused");
    cache.authoriser = peer -> completedFuture(!peer.equals(refused.id));
    network.run(5);
    assertThat(reader.presences()).isEmpty();

    cache.set(Options.SITES, root.cid.toString());
    network.run(10);
    assertThat(reader.presences()).containsExactly(new Presence(root.cid, true));
    cache.hangUp(reader);
    reader.link(cache);
    network.run(5);
    assertThat(reader.presences()).hasSize(2);
    assertThat(refused.presences()).isEmpty();
  }
}

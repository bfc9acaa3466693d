package io.startrail.cache.wants;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import java.nio.ByteBuffer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RecentAskersTest {
  private final RecentAskers askers = new RecentAskers(65_536, 1);
  private final Multihash key = hash(-1);

  private static Multihash hash(int number) {
    return HashFunction.SHA2_256.hash(ByteBuffer.allocate(4).putInt(number).array());
  }

  private static PeerId peer(int number) {
    return new PeerId(hash(number));
  }

  @Test
  void listsEachAskerOnceEarliestFirst() {
    IntStream.of(3, 1, 3, 2).forEach(number -> askers.add(key, peer(number)));
    assertThat(askers.of(key)).containsExactly(peer(3), peer(1), peer(2));
    assertThat(askers.of(hash(-2))).isEmpty();
  }

  @Test
  void outlastsAWindowOfAThousandMissesASecond() {
    askers.add(key, peer(0));
    IntStream.range(1, 30_000).forEach(number -> askers.add(hash(number), peer(number)));
    assertThat(askers.of(key)).containsExactly(peer(0));
  }

  @Test
  void onePeersFloodPushesNobodyElseOut() {
    askers.add(key, peer(0));
    PeerId flooder = peer(1);
    IntStream.range(0, 300_000).forEach(number -> askers.add(hash(number), flooder));
    assertThat(askers.of(key)).containsExactly(peer(0));
  }

  @Test
  void keepsOneCopyOfAPeersId() {
    askers.add(key, peer(1));
    askers.add(hash(-2), peer(1));
    assertThat(askers.of(hash(-2)).get(0)).isSameAs(askers.of(key).get(0));
  }
}

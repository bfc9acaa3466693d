package io.startrail.cache.wants;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Ledger;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.Content;
import io.startrail.cache.run.Timings;
import org.junit.jupiter.api.Test;

class OpenWantsTest {
  private final OpenWants wants = new OpenWants(10);
  private final PeerId peer = new PeerId(Content.raw(1, 1).key());
  private final Cid block = Content.raw(2, 1).cid;

  @Test
  void aRepeatKeepsAWantOpenAndKeepsItsAge() {
    wants.update(peer, Want.block(block, 1), 0);
    wants.update(peer, Want.block(block, 1), 100);
    wants.expire(Timings.WANT_LIFETIME + 100);
    assertThat(wants.ofReaders(block.multihash()))
        .extracting(Ledger.Waiting::since)
        .containsExactly(0L);
    wants.expire(Timings.WANT_LIFETIME + 101);
    assertThat(wants.size()).isZero();
  }

  @Test
  void theFirstReleasesMarksAreStillThoseOfACache() {
    wants.update(peer, Want.have(block, -21_335), 0);
    assertThat(wants.markOf(peer, block.multihash())).isEqualTo(-21_335);
    assertThat(wants.ofReaders(block.multihash())).isEmpty();
    assertThat(wants.ofCaches(block.multihash())).hasSize(1);
  }
}

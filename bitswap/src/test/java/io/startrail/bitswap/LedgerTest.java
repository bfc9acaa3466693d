package io.startrail.bitswap;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

class LedgerTest {
  private static final PeerId ANN = new PeerId(cid(-1).multihash());
  private static final PeerId BOB = new PeerId(cid(-2).multihash());

  private final Ledger ledger = new Ledger(1500);

  @Test
  void aCancelUnderAnyCidWithdrawsOnlyThatPeersWant() {
    ledger.update(ANN, Want.block(cid(1), 1), 0);
    ledger.update(BOB, Want.block(cid(1), 1), 0);
    ledger.update(ANN, Want.cancel(Cid.v0(cid(1).multihash())), 1);
    assertThat(ledger.take(cid(1).multihash()))
        .extracting(Ledger.Waiting::peer)
        .containsExactly(BOB);
    assertThat(ledger.size()).isZero();
  }

  @Test
  void aWantHaveDoesNotWeakenAWantBlock() {
    ledger.update(ANN, Want.block(cid(1), 1), 5);
    ledger.update(ANN, Want.have(cid(1), 1), 9);
    assertThat(ledger.waitingFor(cid(1).multihash()))
        .containsExactly(new Ledger.Waiting(ANN, Want.block(cid(1), 1), 5));
  }

  @Test
  void aFloodCostsItsSenderAlone() {
    ledger.update(BOB, Want.block(cid(0), 1), 0);
    flood(ANN, 5000);
    assertThat(ledger.size()).isEqualTo(Ledger.WANTS_PER_PEER + 1);
    ledger.forget(ANN);
    assertThat(ledger.size()).isOne();
    assertThat(ledger.find(BOB, cid(0).multihash())).isPresent();
  }

  @Test
  void aFullLedgerForgetsTheOldest() {
    flood(ANN, 1000);
    flood(BOB, 1000);
    assertThat(ledger.size()).isEqualTo(1500);
    assertThat(ledger.find(ANN, cid(500).multihash())).isEmpty();
    assertThat(ledger.find(ANN, cid(501).multihash())).isPresent();
  }

  private void flood(PeerId peer, int wants) {
    for (int i = 1; i <= wants; i++) {
      ledger.update(peer, Want.have(cid(i), 1), i);
    }
  }

  private static Cid cid(int number) {
    return Cid.ofRaw(ByteBuffer.allocate(4).putInt(number).array());
  }
}

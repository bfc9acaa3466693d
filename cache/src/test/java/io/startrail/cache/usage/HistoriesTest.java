package io.startrail.cache.usage;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Random;
import org.junit.jupiter.api.Test;

class HistoriesTest {
  private static final int HOUR = 500_000;

  @Test
  void daysThatMadeWayAreNotShownAsEmptyOnceThereIsRoomAgain() throws IOException {
    Histories all = new Histories(HOUR);
    for (int day = 0; day < 20; day++) {
      all.moveTo(HOUR + day * History.HOURS_A_DAY);
      all.node.onSent(Protocol.HTTP, 1, 5, Detail.FULL);
    }

    all.node.trim(new Detail(10, 10, 24, 7));

    assertThat(Histories.decode(all.encode()).node.report(Detail.FULL).days())
        .hasSize(8)
        .allMatch(day -> day.http().bytes() == 5);
  }

  @Test
  void bytesThatAreWrongDespiteTheirChecksumAreRefusedOrGiveAUsableHistory() {
    Histories all = new Histories(HOUR);
    History site = new History(HOUR);
    all.sites.put("/ipns/example.org", site);
    Random random = new Random(1);
    for (int i = 0; i < 20; i++) {
      all.moveTo(HOUR + i / 8 * 20);
      site.onSent(i % 2 == 0 ? Protocol.HTTP : Protocol.BITSWAP, random.nextLong(), i, Detail.FULL);
      site.onRead(Protocol.HTTP, "/" + i % 3, Detail.FULL);
    }
    int accepted = 0;
    for (int round = 0; round < 1000; round++) {
      byte[] bytes = all.encode();
      int end = bytes.length - Integer.BYTES;
      bytes[random.nextInt(end)] = (byte) random.nextInt();
      ByteBuffer.wrap(bytes).putInt(end, Histories.checksum(bytes, end));
      try {
        for (History read : Histories.decode(bytes).sites.values()) {
          read.onSent(Protocol.HTTP, 1, 1, Detail.FULL);
          assertThat(read.report(Detail.FULL).days()).hasSizeBetween(1, Detail.FULL.days() + 1);
        }
        accepted++;
      } catch (IOException refusal) {
        assertThat(refusal).message().isNotBlank();
      }
    }
    assertThat(accepted).isBetween(10, 990);
  }
}

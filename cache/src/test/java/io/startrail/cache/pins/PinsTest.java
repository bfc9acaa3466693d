package io.startrail.cache.pins;

import static io.startrail.cache.pins.PinReason.DEMAND;
import static io.startrail.cache.pins.PinReason.SITE;
import static io.startrail.cache.space.Driver.key;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.Footprint;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.StorageLimit;
import io.startrail.cache.pins.SitePin.Listing;
import io.startrail.cache.pins.SitePin.Role;
import io.startrail.cache.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Blocks of 100 bytes, of which three fit below the watermark. */
class PinsTest {
  private final BlockIndex index = new BlockIndex(Settings.DEFAULTS, Footprint.EXACT);
  private final Pins pins = new Pins(index, new StorageLimit(300, 100));
  private int listChanges;

  private HeldBlock block(int id) {
    HeldBlock held = index.get(key(id));
    return held != null ? held : index.add(key(id), 100, id);
  }

  private SitePins site(long allowance) {
    SitePins site = SitePins.open(pins, key(1)::equals, () -> listChanges++);
    site.allow(allowance);
    return site;
  }

  private boolean put(SitePins site, int id, Role role) {
    Listing listing = role == Role.SPARE ? Listing.UNLISTED : Listing.CONTENT;
    return site.put(block(id), new SitePin(role, 100, true, listing));
  }

  private List<Integer> pinnedFor(PinReason reason) {
    return IntStream.range(0, 10)
        .filter(id -> pins.reasonFor(block(id)) == reason)
        .boxed()
        .toList();
  }

  @Test
  void aSiteTakesTheRoomOfDemandsOldestPinButNeverTheReverse() {
    IntStream.rangeClosed(1, 4).forEach(id -> pins.pin(block(id), DEMAND));
    assertThat(pinnedFor(DEMAND)).containsExactly(1, 2, 3);
    assertThat(pins.pin(block(5), SITE)).isTrue();
    assertThat(pinnedFor(DEMAND)).containsExactly(2, 3);
    IntStream.rangeClosed(6, 8).forEach(id -> pins.pin(block(id), SITE));
    assertThat(pins.pin(block(1), DEMAND)).isFalse();
    assertThat(pinnedFor(SITE)).containsExactly(5, 6, 7);
    assertThat(pinnedFor(DEMAND)).isEmpty();
  }

  @Test
  void aBlockCountsUnderItsStrongestReason() {
    pins.pin(block(1), DEMAND);
    pins.pin(block(1), SITE);
    assertThat(pins.pin(block(1), DEMAND)).isTrue();
    pins.unpin(key(1), DEMAND);
    assertThat(pins.reasonFor(block(1))).isEqualTo(SITE);
    assertThat(pins.blocks()).isOne();
    assertThat(index.evictable().blocks()).isZero();
  }

  @Test
  void aBlockStaysPinnedForAWeakerOwnerWhenTheStrongerLetsGo() {
    pins.addOwner(new Lister(DEMAND, key(1)));
    SitePins site = site(300);
    put(site, 1, Role.DATA);
    put(site, 2, Role.DATA);
    assertThat(pins.isPinnedFor(key(1), DEMAND)).isTrue();

    site.close();

    assertThat(pinnedFor(DEMAND)).containsExactly(1);
    assertThat(pinnedFor(SITE)).isEmpty();
    assertThat(pins.isPinnedFor(key(1), SITE)).isFalse();
  }

  private record Lister(PinReason reason, Multihash listed) implements PinOwner {
    @Override
    public boolean pins(Multihash key) {
      return key.equals(listed);
    }

    @Override
    public boolean claims(Multihash key) {
      return pins(key);
    }
  }

  @Test
  void aLowerWatermarkUnpinsOnlyWhatDemandPinned() {
    pins.pin(block(1), SITE);
    pins.pin(block(2), DEMAND);
    pins.limit(new StorageLimit(0, 0));
    assertThat(pinnedFor(SITE)).containsExactly(1);
    assertThat(pinnedFor(DEMAND)).isEmpty();
  }

  @Test
  void aBlockStaysPinnedAndClaimedUntilItsLastOwnerCloses() {
    SitePins first = site(300);
    SitePins second = site(300);
    put(first, 1, Role.DATA);
    put(second, 1, Role.DATA);
    first.close();
    assertThat(pinnedFor(SITE)).containsExactly(1);
    assertThat(pins.isClaimed(key(1))).isTrue();
    second.close();
    assertThat(pinnedFor(SITE)).isEmpty();
    assertThat(pins.isClaimed(key(1))).isFalse();
  }

  @Test
  void aNewVersionTakesSpareRoomThenOldDataThenOldStructure() {
    SitePins site = site(300);
    put(site, 1, Role.STRUCTURE);
    put(site, 2, Role.DATA);
    put(site, 3, Role.SPARE);
    site.beginVersion(key -> true);
    assertThat(site.oldDiskBytes()).isEqualTo(200);
    put(site, 4, Role.DATA);
    assertThat(pinnedFor(SITE)).containsExactly(1, 2, 4);
    put(site, 5, Role.DATA);
    assertThat(pinnedFor(SITE)).containsExactly(1, 4, 5);
    put(site, 6, Role.DATA);
    assertThat(put(site, 7, Role.DATA)).isFalse();
    assertThat(pinnedFor(SITE)).containsExactly(4, 5, 6);
  }

  @Test
  void theSparePinThatWasServedLongestAgoGoesFirst() {
    SitePins site = site(200);
    put(site, 1, Role.SPARE);
    put(site, 2, Role.SPARE);
    site.onServed(key(1));
    put(site, 3, Role.SPARE);
    assertThat(pinnedFor(SITE)).containsExactly(1, 3);
    assertThat(listChanges).as("spare pins are not listed").isZero();
  }

  @Test
  void aSiteForgetsABlockThatLeftTheIndexAndReportsIt() {
    SitePins site = site(300);
    put(site, 1, Role.DATA);
    put(site, 2, Role.DATA);
    index.remove(key(1));
    listChanges = 0;
    site.forgetLost();
    List<Multihash> listed = new ArrayList<>();
    site.forEachListed((key, listing) -> listed.add(key));
    assertThat(listed).containsExactly(key(2));
    assertThat(listChanges).isOne();
  }
}

package io.startrail.cache.upload;

import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.pins.PinReason;
import io.startrail.cache.pins.Pins;
import io.startrail.cache.store.StateFiles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Deletes the blocks of uploads that a crash cut short, which would otherwise be served and
 * announced as cached ones. A file says whether an upload was open. Its blocks are then those that
 * nobody pins and the catalogue does not know, since a download enters all that it stores there.
 */
final class Leftovers {
  private static final String FILE = "uploading";
  private static final byte[] OPEN = {'1'};
  private static final byte[] NONE = {'0'};

  private enum Stage {
    UNREAD,
    READING,
    WITHHELD,
    DONE
  }

  private final Staging.Services services;
  private final StateFiles files;
  private final Pins pins;
  private Stage stage = Stage.UNREAD;
  private List<HeldBlock> withheld = List.of();
  private boolean marked;

  Leftovers(Staging.Services services, StateFiles files, Pins pins) {
    this.services = services;
    this.files = files;
    this.pins = pins;
  }

  /** Whether no stranger can get such a block any more. */
  boolean areWithheld() {
    return stage == Stage.WITHHELD || stage == Stage.DONE;
  }

  /** Writes go to disk in order, so the mark is there before any block of the upload. */
  void beforeUpload() {
    mark(true);
  }

  /** Once the uploads that were acknowledged are pinned again. */
  void tick(boolean isAnyUploadOpen) {
    if (stage == Stage.UNREAD) {
      stage = Stage.READING;
      files.read(FILE, OPEN.length, (content, failure) -> onRead(content));
    } else if (stage == Stage.WITHHELD && withheld.stream().noneMatch(pins::awaitsOwner)) {
      stage = Stage.DONE;
      services
          .store()
          .discard(
              withheld.stream().filter(this::isLeftOver).map(HeldBlock::key).toList(),
              "its upload was cut short");
      withheld = List.of();
    }
    if (stage == Stage.DONE && !isAnyUploadOpen) {
      mark(false);
    }
  }

  /** They are not deleted yet, as a site that is still pinning its blocks may come across some. */
  private void onRead(byte @Nullable [] content) {
    marked = Arrays.equals(content, OPEN);
    if (marked) {
      List<HeldBlock> found = new ArrayList<>();
      services.index().iterator().forEachRemaining(found::add);
      withheld = found.stream().filter(this::isLeftOver).toList();
      withheld.forEach(block -> block.withhold(true));
    }
    stage = Stage.WITHHELD;
    services.loop().tickBy(services.loop().now());
  }

  private boolean isLeftOver(HeldBlock block) {
    return block.isRestored()
        && !block.isRemoved()
        && block.files().isEmpty()
        && !pins.isPinnedFor(block.key(), PinReason.SITE)
        && !pins.isClaimed(block.key());
  }

  private void mark(boolean open) {
    if (marked != open) {
      marked = open;
      // A disk that fails here fails the upload's own writes too, and those are reported.
      files.write(FILE, () -> open ? OPEN : NONE, (unused, failure) -> {});
    }
  }
}

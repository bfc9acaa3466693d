package io.startrail.cache.upload;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.pins.PinReason;
import io.startrail.cache.pins.Pins;
import io.startrail.cache.pins.UploadPins;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.Loop;
import io.startrail.cache.store.UploadFiles;
import io.startrail.cache.text.Failures;
import io.startrail.cache.text.Messages;
import io.startrail.cache.upload.api.Refused;
import io.startrail.common.Futures;
import java.time.Duration;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the ledger, its files and the blocks' pins in step. Changes run one at a time, so each can
 * check the ledger, save it and move a name without another coming between.
 */
final class SavedPins {
  private static final int MOST_WAITING = 256;
  private static final int MOST_LEDGER_BYTES = 4 << 20;
  private static final long RETRY = Duration.ofSeconds(5).toNanos();

  private final Loop loop;
  private final CacheLog log;
  private final Pins pins;
  private final UploadPins blocks;
  private final UploadFiles files;
  private final Runnable onChange;
  private final CompletableFuture<Void> loaded = new CompletableFuture<>();

  private final Set<Cid> unlisted = new HashSet<>();

  private Ledger ledger = Ledger.EMPTY;
  private CompletableFuture<?> lastChange = loaded;
  private int waiting;
  private boolean unreadable;
  private boolean unsaved;
  private long nextTry;

  SavedPins(
      Loop loop, CacheLog log, Pins pins, UploadPins blocks, UploadFiles files, Runnable onChange) {
    this.loop = loop;
    this.log = log;
    this.pins = pins;
    this.blocks = blocks;
    this.files = files;
    this.onChange = onChange;
    pins.awaitOwners(PinReason.UPLOAD, true);
  }

  Ledger ledger() {
    return ledger;
  }

  boolean isLoaded() {
    return loaded.isDone();
  }

  boolean isUnreadable() {
    return unreadable;
  }

  /** The pinned roots whose lists of blocks could not be read, and have not been made again. */
  Set<Cid> unlisted() {
    return Set.copyOf(unlisted);
  }

  /** Once the blocks on disk are indexed: reads the ledger, or saves what has been amended. */
  void tick() {
    if (loop.now() < nextTry || (isLoaded() && !unsaved)) {
      return;
    }
    nextTry = Long.MAX_VALUE;
    if (isLoaded()) {
      Futures.when(
          inTurn(() -> save(UnaryOperator.identity(), Map.of())),
          done -> nextTry = loop.now(),
          failure -> nextTry = loop.now() + RETRY);
    } else {
      files.readLedger(LedgerFormat::decode, Ledger.EMPTY, (read, failure) -> onLedger(read));
    }
  }

  /** Runs a change once the earlier ones have ended. */
  <T> CompletableFuture<T> inTurn(Supplier<CompletableFuture<T>> change) {
    if (waiting >= MOST_WAITING) {
      return CompletableFuture.failedFuture(
          new Refused(Refused.Reason.UNAVAILABLE, "too many changes are waiting; try again"));
    }
    waiting++;
    CompletableFuture<T> result =
        lastChange
            .handleAsync((value, failure) -> waiting--, loop::post)
            .thenCompose(turn -> change.get());
    lastChange = result;
    return result;
  }

  /**
   * From a change that has its turn. The edit takes effect once it is on disk.
   *
   * @param lists the blocks of each root that it pins, all of which are synced
   */
  CompletableFuture<Void> save(UnaryOperator<Ledger> edit, Map<Cid, Set<Multihash>> lists) {
    Ledger edited = edit.apply(ledger);
    byte[] bytes = LedgerFormat.encode(edited);
    if (bytes.length > MOST_LEDGER_BYTES && edited.pins().size() > ledger.pins().size()) {
      throw new Refused(
          Refused.Reason.NO_ROOM, "the pins' names and meta take over 4 MiB; remove some pins");
    }
    unsaved = false;
    CompletableFuture<Void> saved = new CompletableFuture<>();
    files.save(
        bytes,
        lists,
        edited.pinnedRoots(),
        (unused, failure) -> {
          if (failure == null) {
            lists.forEach(blocks::keep);
            unlisted.removeAll(lists.keySet());
            // The ledger may have been amended meanwhile.
            use(edit.apply(ledger));
            saved.complete(null);
          } else {
            // The new file may be in place, if only its last sync failed.
            unsaved = true;
            saved.completeExceptionally(Refusals.ofDisk(failure));
          }
        });
    return saved;
  }

  /** An edit that nobody waits for. It takes effect at once, and is saved soon. */
  void amend(UnaryOperator<Ledger> edit) {
    Ledger edited = edit.apply(ledger);
    if (!edited.equals(ledger)) {
      unsaved = true;
      use(edited);
    }
  }

  private void use(Ledger changed) {
    ledger = changed;
    Set<Cid> staying = changed.pinnedRoots();
    blocks.roots().stream().filter(root -> !staying.contains(root)).forEach(blocks::release);
    unlisted.retainAll(staying);
    onChange.run();
  }

  private void onLedger(@Nullable Ledger read) {
    unreadable = read == null;
    if (read == null) {
      nextTry = loop.now() + RETRY;
      onChange.run();
    } else {
      restore(read, read.pinnedRoots().iterator());
    }
  }

  private void restore(Ledger read, Iterator<Cid> roots) {
    if (!roots.hasNext()) {
      nextTry = loop.now();
      use(read);
      pins.awaitOwners(PinReason.UPLOAD, false);
      loaded.complete(null);
      return;
    }
    Cid root = roots.next();
    files.readList(
        root,
        (list, failure) -> {
          if (list == null) {
            unlisted.add(root);
            log.info(
                "the list of the blocks of %s cannot be read, and is made again: %s"
                    .formatted(root, Messages.escape(Failures.describe(failure))));
          }
          // Without a list, the root's site pins the blocks until there is one again.
          blocks.keep(root, list == null ? List.of() : list);
          restore(read, roots);
        });
  }
}

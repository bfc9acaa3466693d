package io.startrail.cache.site.sign;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.bitswap.MalformedException;
import io.startrail.cache.text.Failures;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.names.Name;
import io.startrail.names.SigningKey;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Which key is which site's. A site keeps its key for good, and no two sites share one. */
final class Keyring {
  /** Hears of each site that was there before the start, and has not been removed. */
  interface Restorer {
    void onSite(SignedName site);

    /** The state is null if it is the record that cannot be read. */
    void onUnusable(SiteLabel label, @Nullable SavedName state, String cause);
  }

  private final KeyFolder folder;
  private final Map<Name.Key, SiteLabel> labels = new HashMap<>();

  Keyring(KeyFolder folder) {
    this.folder = folder;
  }

  /** Throws {@link Refused}. */
  static SigningKey decode(byte[] exported) {
    try {
      return SigningKey.decode(exported);
    } catch (MalformedException e) {
      throw new Refused(Refused.Reason.INVALID, "the key cannot be used: " + e.getMessage());
    }
  }

  /** Throws {@link Refused} if a key is given that is not this name's. */
  static void checkSame(SiteLabel label, Name.Key name, @Nullable SigningKey given) {
    if (given != null && !given.name().equals(name)) {
      throw new Refused(
          Refused.Reason.INVALID,
          "the site %s has another key, for %s, and a key is never replaced"
              .formatted(label, name));
    }
  }

  /** Fails only if the folder cannot be listed. */
  CompletableFuture<?> load(Restorer restorer) {
    return folder
        .list()
        .thenCompose(
            found -> {
              CompletableFuture<?> last = completedFuture(true);
              for (SiteLabel label : found) {
                last = last.thenCompose(unused -> load(label, restorer));
              }
              return last;
            });
  }

  /** For a site that is not in use. With no key on disk it saves the given one, or a new one. */
  CompletableFuture<SignedName> open(SiteLabel label, @Nullable SigningKey given) {
    return readRecordIfSound(label)
        .thenCompose(
            saved ->
                folder
                    .readKey(label)
                    .thenCompose(
                        onDisk -> {
                          if (onDisk.isEmpty()) {
                            return create(label, given, saved);
                          }
                          checkSame(label, onDisk.get().name(), given);
                          return completedFuture(pair(label, onDisk.get(), saved, false));
                        }));
  }

  private CompletableFuture<SignedName> create(
      SiteLabel label, @Nullable SigningKey given, Optional<SavedName> saved) {
    Optional<Name.Key> inUse = saved.filter(site -> !site.isRemoved()).map(SavedName::name);
    if (inUse.isPresent() && given == null) {
      // A new key would give the site another name, unknown to all its readers.
      throw new Refused(
          Refused.Reason.INVALID,
          "the key of the site %s is missing: import it, or remove the site to start afresh"
              .formatted(label));
    }
    inUse.ifPresent(name -> checkSame(label, name, given));
    if (labels.size() >= KeyFolder.MOST_KEYS) {
      throw new Refused(
          Refused.Reason.NO_ROOM, "the cache holds " + KeyFolder.MOST_KEYS + " keys already");
    }
    SigningKey key = given == null ? SigningKey.generate(new SecureRandom()) : given;
    SignedName site = pair(label, key, saved, given == null);
    return folder
        .createKey(label, key)
        .thenApply(unused -> site)
        .whenComplete(
            (unused, failure) -> {
              if (failure != null) {
                labels.remove(key.name());
              }
            });
  }

  private CompletableFuture<?> load(SiteLabel label, Restorer restorer) {
    CompletableFuture<Optional<SavedName>> record =
        folder.readRecord(label).thenApply(saved -> saved.filter(site -> !site.isRemoved()));
    return folder
        .readKey(label)
        .thenApply(key -> key.map(found -> claim(label, found)))
        .thenAcceptBoth(
            record,
            (key, saved) -> {
              if (saved.isEmpty()) {
                return;
              } else if (key.isEmpty() || !key.get().name().equals(saved.get().name())) {
                throw new Refused(
                    Refused.Reason.INVALID,
                    "keys/" + label + ".key is missing, or is another name's");
              }
              restorer.onSite(new SignedName(label, key.get(), saved.get(), false));
            })
        .exceptionally(
            failure -> {
              SavedName state =
                  record.isCompletedExceptionally() ? null : record.join().orElse(null);
              restorer.onUnusable(label, state, Failures.describe(failure));
              return null;
            });
  }

  /** A damaged record counts as none, since the sequence can be found elsewhere. */
  private CompletableFuture<Optional<SavedName>> readRecordIfSound(SiteLabel label) {
    return folder
        .readRecord(label)
        .exceptionallyCompose(
            failure ->
                failure.getCause() instanceof Refused refused
                        && refused.reason() == Refused.Reason.INVALID
                    ? completedFuture(Optional.empty())
                    : failedFuture(failure));
  }

  private SignedName pair(
      SiteLabel label, SigningKey key, Optional<SavedName> saved, boolean isFresh) {
    Name.Key name = claim(label, key).name();
    SavedName state =
        saved
            .filter(site -> site.name().equals(name))
            .map(site -> new SavedName(name, false, site.record(), site.deploy()))
            .orElse(new SavedName(name, false, null, null));
    return new SignedName(label, key, state, isFresh);
  }

  private SigningKey claim(SiteLabel label, SigningKey key) {
    SiteLabel other = labels.putIfAbsent(key.name(), label);
    if (other != null && !other.equals(label)) {
      throw new Refused(Refused.Reason.INVALID, "that key belongs to the site " + other);
    }
    return key;
  }
}

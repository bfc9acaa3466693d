package io.startrail.cache.site.sign;

import io.startrail.cache.run.Loop;
import io.startrail.cache.store.SecretFiles;
import io.startrail.cache.store.StateFiles;
import io.startrail.cache.text.Failures;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.names.SigningKey;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The folder {@code keys}, with {@code LABEL.key} and {@code LABEL.record} for each own site.
 * Results come on the loop, and fail with {@link Refused}.
 */
public final class KeyFolder {
  /** Those of removed sites count too, as no key is ever deleted. */
  static final int MOST_KEYS = 4096;

  static final String FOLDER = "keys";
  private static final String KEY = ".key";
  static final String RECORD = ".record";

  private final StateFiles files;
  private final SecretFiles secrets;

  public KeyFolder(StateFiles files, SecretFiles secrets) {
    this.files = files;
    this.secrets = secrets;
  }

  /** The sites that have a key or a record. */
  CompletableFuture<List<SiteLabel>> list() {
    return labelsWith(KEY)
        .thenCombine(
            labelsWith(RECORD),
            (keys, records) -> Stream.concat(keys.stream(), records.stream()).distinct().toList());
  }

  CompletableFuture<Optional<SigningKey>> readKey(SiteLabel site) {
    return read(site + KEY, SigningKey.MAX_EXPORTED_BYTES, SigningKey::decode);
  }

  CompletableFuture<?> createKey(SiteLabel site, SigningKey key) {
    return KeyFolder.<Void>call(
        "the site's key cannot be saved",
        done -> secrets.create(FOLDER, site + KEY, key.encode(), done));
  }

  /** A damaged file fails as {@code INVALID}, and one that cannot be read as another reason. */
  CompletableFuture<Optional<SavedName>> readRecord(SiteLabel site) {
    return read(site + RECORD, SavedName.MAX_BYTES, SavedName::decode);
  }

  CompletableFuture<?> writeRecord(SiteLabel site, SavedName saved) {
    return KeyFolder.<Void>call(
        "the site's record cannot be saved",
        done -> files.write(FOLDER + "/" + site + RECORD, saved::encode, done));
  }

  private CompletableFuture<List<SiteLabel>> labelsWith(String suffix) {
    return KeyFolder.<List<String>>call(
            "the sites' keys cannot be listed",
            done -> secrets.list(FOLDER, suffix, MOST_KEYS, done))
        .thenApply(
            names ->
                names.orElseThrow().stream()
                    .map(name -> name.substring(0, name.length() - suffix.length()))
                    .filter(SiteLabel::isValid)
                    .map(SiteLabel::new)
                    .toList());
  }

  private <T> CompletableFuture<Optional<T>> read(
      String name, int maxBytes, Function<byte[], T> decode) {
    String path = FOLDER + "/" + name;
    return KeyFolder.<byte[]>call(
            path + " cannot be read", done -> files.read(path, maxBytes, done))
        .thenApply(
            bytes -> {
              try {
                return bytes.map(decode);
              } catch (IllegalArgumentException e) {
                throw new Refused(Refused.Reason.INVALID, path + " is damaged: " + e.getMessage());
              }
            });
  }

  private static <T> CompletableFuture<Optional<T>> call(
      String onFailure, Consumer<Loop.Callback<T>> start) {
    CompletableFuture<Optional<T>> result = new CompletableFuture<>();
    start.accept(
        (value, failure) -> {
          if (failure == null) {
            result.complete(Optional.ofNullable(value));
          } else {
            result.completeExceptionally(
                new Refused(
                    Refused.Reason.UNAVAILABLE, onFailure + ": " + Failures.describe(failure)));
          }
        });
    return result;
  }
}

package io.startrail.cache.upload.api;

import io.startrail.bitswap.Cid;
import io.startrail.cache.port.Provider;
import io.startrail.names.Name;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Pins and uploads, from any thread. The caller has checked who may do what. A change completes
 * once it is synced to disk, and one that is refused fails with {@link Refused}.
 */
public interface Publishing {
  /** The site is the one that the commit will name. Its versions make way in the owner's quota. */
  CompletableFuture<Upload> begin(Owner owner, @Nullable SiteLabel site);

  /**
   * Adds a pin whose blocks the cache is to fetch, and completes without waiting for them.
   *
   * @param replaces the ID of a pin that is no longer listed from now on. Its blocks stay until the
   *     new one is pinned, and it comes back if that fails
   */
  CompletableFuture<Pin> fetch(Owner owner, PinRequest request, @Nullable String replaces);

  /** Completes once the pin is pinned or has failed. Cancelling the result only ends the wait. */
  CompletableFuture<Pin> settled(String id);

  /** Of all owners, the newest first. A site's versions are among them. */
  CompletableFuture<List<Pin>> pins();

  /** Removes all of these pins or none. The version that a site's name points to is refused. */
  CompletableFuture<Void> remove(Set<String> ids);

  /** The sites whose keys the cache has. */
  CompletableFuture<Map<SiteLabel, OwnSite>> sites();

  /**
   * Adds a site with no version yet, as a first deploy would. Adding it again changes nothing.
   *
   * @param key as {@code ipfs key export} writes it, or null to make one
   */
  CompletableFuture<Name.Key> addSite(SiteLabel site, byte @Nullable [] key);

  /** Unpins all its versions and stops renewing its name. The key stays on disk. */
  CompletableFuture<Void> removeSite(SiteLabel site);

  /** Moves a site's name to one of its versions, or with null to the one before the current. */
  CompletableFuture<Pin> rollBack(SiteLabel site, @Nullable Cid version);

  /** This node, at the addresses that it announces. */
  Provider self();

  /** The root is what the name points to, and null before the first deploy. */
  record OwnSite(Name.Key name, @Nullable Cid root) {}
}

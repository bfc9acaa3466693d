package io.startrail.cli;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Publishing;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.cache.upload.api.Upload;
import io.startrail.dag.CarReader;
import io.startrail.dag.Links;
import io.startrail.names.Name;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;

/** As much of a cache as {@code startrail publish} uses, with a record of what it was told. */
final class CacheInMemory implements Publishing {
  static final Name.Key NAME =
      new Name.Key(PeerId.decode(Cid.ofRaw(new byte[1]).multihash().toBytes()));

  final Map<Cid, byte[]> blocks = new ConcurrentHashMap<>();
  final List<Cid> asked = new CopyOnWriteArrayList<>();
  final List<PinRequest> pinned = new CopyOnWriteArrayList<>();
  final Map<SiteLabel, byte[]> keys = new ConcurrentHashMap<>();
  final Set<Upload> open = ConcurrentHashMap.newKeySet();
  final Queue<Refused> refusalsToBegin = new ConcurrentLinkedQueue<>();
  volatile Refused refusalOfBlocks;
  volatile Runnable onCheck = () -> {};

  @Override
  public CompletableFuture<Upload> begin(Owner owner, SiteLabel site) {
    if (!refusalsToBegin.isEmpty()) {
      return failedFuture(refusalsToBegin.remove());
    }
    Upload upload = new Open();
    open.add(upload);
    return completedFuture(upload);
  }

  @Override
  public CompletableFuture<Map<SiteLabel, OwnSite>> sites() {
    PinRequest last = pinned.get(pinned.size() - 1);
    return completedFuture(Map.of(last.site(), new OwnSite(NAME, last.root())));
  }

  @Override
  public CompletableFuture<Name.Key> addSite(SiteLabel site, byte[] key) {
    keys.put(site, key);
    return completedFuture(NAME);
  }

  private boolean isWhole(Cid cid) {
    return blocks.containsKey(cid)
        && Links.of(cid, blocks.get(cid)).stream().allMatch(link -> isWhole(link.cid()));
  }

  private final class Open implements Upload {
    @Override
    public CompletableFuture<List<Presence>> check(List<Cid> cids) {
      asked.addAll(cids);
      onCheck.run();
      return completedFuture(cids.stream().map(this::presence).toList());
    }

    private Presence presence(Cid cid) {
      if (isWhole(cid)) {
        return Presence.WHOLE;
      }
      return blocks.containsKey(cid) ? Presence.BLOCK : Presence.LACKING;
    }

    @Override
    public CompletableFuture<Void> add(List<CarReader.Section> sections) {
      if (refusalOfBlocks != null) {
        return failedFuture(refusalOfBlocks);
      }
      sections.forEach(section -> blocks.put(section.cid(), section.data()));
      return completedFuture(null);
    }

    @Override
    public CompletableFuture<List<Pin>> commit(List<PinRequest> roots) {
      if (!isWhole(roots.get(0).root())) {
        return failedFuture(new Refused(Refused.Reason.INCOMPLETE, "a block has not come"));
      }
      pinned.addAll(roots);
      return completedFuture(List.of());
    }

    @Override
    public void close() {
      open.remove(this);
    }
  }

  @Override
  public CompletableFuture<Pin> fetch(Owner owner, PinRequest request, String replaces) {
    throw new AssertionError();
  }

  @Override
  public CompletableFuture<Pin> settled(String id) {
    throw new AssertionError();
  }

  @Override
  public CompletableFuture<List<Pin>> pins() {
    throw new AssertionError();
  }

  @Override
  public CompletableFuture<Void> remove(Set<String> ids) {
    throw new AssertionError();
  }

  @Override
  public CompletableFuture<Void> removeSite(SiteLabel site) {
    throw new AssertionError();
  }

  @Override
  public CompletableFuture<Pin> rollBack(SiteLabel site, Cid version) {
    throw new AssertionError();
  }

  @Override
  public Provider self() {
    throw new AssertionError();
  }
}

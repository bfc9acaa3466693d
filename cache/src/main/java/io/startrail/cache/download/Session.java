package io.startrail.cache.download;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.peers.Peer;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The peers of one download, and their parts in it. */
final class Session {
  private static final int MOST_OF_A_KIND = 24;

  private final Set<Peer> holders = new LinkedHashSet<>();
  private final Set<Peer> readers = new LinkedHashSet<>();
  private final Set<Peer> fellows = new LinkedHashSet<>();
  private @Nullable Peer firstHolder;
  private boolean firstHolderLacks;

  /** It has shown that it has a part of the file, or it is a provider. */
  void addHolder(Peer peer) {
    add(holders, peer);
    if ((firstHolder == null || isCopy(firstHolder)) && !isCopy(peer)) {
      firstHolder = peer;
    }
  }

  /** It reads the file, and may serve what it gets. */
  void addReader(Peer peer) {
    add(readers, peer);
  }

  /** It is a cache that downloads the file too. */
  void addFellow(Peer peer) {
    add(fellows, peer);
  }

  void onLack(Peer peer) {
    firstHolderLacks |= peer.equals(firstHolder);
  }

  void forgetHolders() {
    holders.clear();
    firstHolder = null;
    firstHolderLacks = false;
  }

  void remove(PeerId gone) {
    Stream.of(holders, readers, fellows)
        .forEach(kind -> kind.removeIf(peer -> peer.id().equals(gone)));
    if (firstHolder != null && firstHolder.id().equals(gone)) {
      firstHolder = null;
      firstHolderLacks = false;
    }
  }

  /** An origin that has had every block so far. It gets want-blocks without being asked first. */
  @Nullable Peer presumedHolder() {
    return firstHolder == null || firstHolderLacks || isCopy(firstHolder) ? null : firstHolder;
  }

  /** Whether the peer has its blocks at second hand, so that taking them spares the origin. */
  boolean isCopy(Peer peer) {
    return readers.contains(peer) || fellows.contains(peer);
  }

  boolean contains(Peer peer) {
    return holders.contains(peer) || isCopy(peer);
  }

  boolean hasHolders() {
    return !holders.isEmpty();
  }

  boolean hasCopiesThatServe() {
    return holders.stream().anyMatch(this::isCopy);
  }

  Set<Peer> fellows() {
    return fellows;
  }

  Stream<Peer> peers() {
    return Stream.of(fellows, readers, holders).flatMap(Set::stream);
  }

  private static void add(Set<Peer> kind, Peer peer) {
    if (kind.size() < MOST_OF_A_KIND) {
      kind.add(peer);
    }
  }
}

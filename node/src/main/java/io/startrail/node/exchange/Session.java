package io.startrail.node.exchange;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Fetches the blocks of one read, and decides which peers to ask for each. */
interface Session {
  /** The caller bounds how many blocks it waits for at once. */
  CompletableFuture<byte[]> fetch(Cid cid);

  void onBlock(PeerId peer, Multihash key, byte[] data);

  /** Ends the wait for a block, which may have come from somewhere other than a peer. */
  void satisfy(Multihash key, byte[] data);

  void onPresence(PeerId peer, Presence presence);

  void onDisconnected(PeerId peer);

  /** Sends whatever the state now calls for. Running it again sends nothing. */
  void dispatch(List<PeerId> connected);

  void close();
}

package io.startrail.node.exchange;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The fetch of one block or file. */
interface Session {
  /** The caller bounds how many are pending. */
  CompletableFuture<byte[]> fetch(Cid cid);

  void onBlock(PeerId peer, Multihash key, byte[] data);

  /** The block has come by another way. */
  void satisfy(Multihash key, byte[] data);

  void onPresence(PeerId peer, Presence presence);

  void onDisconnected(PeerId peer);

  /** Sends whatever the state now calls for. Running it again sends nothing. */
  void dispatch(List<PeerId> connected);

  void close();
}

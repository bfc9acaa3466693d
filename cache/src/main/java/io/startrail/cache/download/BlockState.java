package io.startrail.cache.download;

import io.startrail.cache.peers.Peer;

/** Where the fetch of one block stands. Only its {@link WantedBlock} changes it. */
sealed interface BlockState {
  /** Waiting to start, because too many other blocks are being fetched. */
  record Queued() implements BlockState {}

  /** Waiting for the host to say whether it has the block, and whether the asker may read it. */
  record Confirming() implements BlockState {}

  /** Waiting for a peer that has the block, for this cache's turn, or for a download slot. */
  record Searching(long since) implements BlockState {}

  /** One peer was sent a want-block, which is sent again at {@code repeatAt} if it stalls. */
  record Requested(Peer source, long at, long repeatAt, int bytes) implements BlockState {}

  record Storing(int bytes) implements BlockState {}

  record Done() implements BlockState {}
}

package io.startrail.cache.download;

import io.startrail.cache.peers.Peer;

/** Where the fetch of one block stands. Only its {@link WantedBlock} changes it. */
sealed interface BlockState {
  /** Too many others are open. */
  record Queued() implements BlockState {}

  record AskingHost() implements BlockState {}

  /** Waiting for a holder, for this cache's turn or for a download slot. */
  record Searching(long since) implements BlockState {}

  /** Another cache has claimed it, and will say HAVE. */
  record Following() implements BlockState {}

  /** One holder has a want-block. */
  record Requested(Peer source, long at, long repeatAt, int expectedBytes) implements BlockState {}

  /** Verified bytes are in hand. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
  record Arrived(byte[] data) implements BlockState {}

  record Storing(int bytes) implements BlockState {}

  record Done() implements BlockState {}
}

package io.startrail.cache.download;

import io.startrail.cache.peers.Peer;

/** Where the fetch of one block stands. Only its {@link WantedBlock} changes it. */
sealed interface BlockState {
  /** Too many others are open. */
  record Queued() implements BlockState {}

  /** Admission has yet to hear from the host. */
  record Confirming() implements BlockState {}

  /** Waiting for a holder, for this cache's turn or for a download slot. */
  record Searching(long since) implements BlockState {}

  /** One holder has a want-block. */
  record Requested(Peer source, long at, long repeatAt, int bytes) implements BlockState {}

  record Storing(int bytes) implements BlockState {}

  record Done() implements BlockState {}
}

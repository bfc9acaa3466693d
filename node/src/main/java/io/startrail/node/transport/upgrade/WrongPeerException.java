package io.startrail.node.transport.upgrade;

import io.startrail.bitswap.PeerId;
import java.io.IOException;

/** The handshake worked, but with another peer than the one that was dialled. */
final class WrongPeerException extends IOException {
  private static final long serialVersionUID = 1;

  WrongPeerException(PeerId found) {
    super("the peer there is " + found);
  }
}

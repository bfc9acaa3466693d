package io.startrail.node.net;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A peer, and where it is said to listen. */
public record PeerAddress(PeerId id, List<Multiaddr> addresses) {
  private static final Pattern ID_AT_END = Pattern.compile("/(?:p2p|ipfs)/([^/]+)/?$");

  /** Reads a full multiaddr, or throws {@link MalformedException}. */
  public static PeerAddress parse(String text) {
    Multiaddr address = Multiaddr.parse(text);
    Matcher id = ID_AT_END.matcher(text);
    if (!id.find()) {
      throw new MalformedException("a peer's address ends in /p2p/PEER_ID");
    }
    return new PeerAddress(PeerId.parse(id.group(1)), List.of(address));
  }
}

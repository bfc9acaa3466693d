package io.startrail.node.transport.upgrade;

import io.startrail.bitswap.MalformedException;
import io.startrail.common.Lru;
import java.net.InetAddress;
import java.util.Map;
import javax.net.ssl.SSLException;

/**
 * Lets in by Noise a peer whose TLS cannot agree with ours, as when its certificate is of a kind
 * that BoringSSL does not take. Such a peer would propose TLS again at every dial, and is known
 * only by its IP address, which others may share. So a failure gets only the next proposal from
 * that address refused. Each further failure doubles that number, until the peer's own dial is
 * among them.
 */
final class TlsFailures {
  private static final int MAX_ADDRESSES = 1024;
  private static final int MAX_DOUBLINGS = 6;

  private static final class History {
    int disagreements;

    /** Since the last handshake that succeeded. */
    int hangUps;

    int refusalsLeft;
  }

  private final Map<InetAddress, History> histories = new Lru<>(MAX_ADDRESSES);

  /** Whether to accept this proposal of TLS. */
  boolean admitProposal(InetAddress from) {
    History history = histories.get(from);
    if (history == null || history.refusalsLeft == 0) {
      return true;
    }
    history.refusalsLeft--;
    return false;
  }

  void onSuccess(InetAddress from) {
    History history = histories.get(from);
    if (history != null) {
      history.hangUps = 0;
    }
  }

  void onFailure(InetAddress from, Throwable cause) {
    History history = histories.computeIfAbsent(from, first -> new History());
    if (cause instanceof SSLException || cause instanceof MalformedException) {
      refuseMore(history, history.disagreements++);
    } else if (++history.hangUps > 1) {
      // One is only a dial that was given up. But some peers reject a handshake without a word.
      refuseMore(history, history.hangUps - 2);
    }
  }

  private static void refuseMore(History history, int doublings) {
    history.refusalsLeft = Math.max(history.refusalsLeft, 1 << Math.min(doublings, MAX_DOUBLINGS));
  }
}

package io.startrail.node.net;

import io.startrail.node.secure.FastAes;
import io.startrail.node.secure.Identity;
import io.startrail.node.secure.TlsServer;
import java.io.IOException;
import java.net.InetAddress;
import java.security.GeneralSecurityException;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Whether a peer that proposes TLS gets it. One that is refused goes on to propose Noise. */
final class TlsOffer {
  private static final int MAX_FAILED = 1024;

  /** Enough for the JVM to compile the curves' arithmetic. */
  private static final int REHEARSALS = 20;

  private final Identity identity;
  private final Set<InetAddress> failed = new LinkedHashSet<>();
  private volatile @Nullable TlsServer server;
  private boolean preparing;

  TlsOffer(Identity identity) {
    this.identity = identity;
  }

  /** Takes a second or so, on a thread of its own. */
  void prepare() {
    if (!preparing) {
      preparing = true;
      Thread thread = new Thread(this::makeServer, "node-tls");
      thread.setDaemon(true);
      thread.start();
    }
  }

  private void makeServer() {
    try {
      if (FastAes.isPossible()) {
        TlsServer made = new TlsServer(identity, Yamux.PROTOCOL);
        made.rehearse(1);
        FastAes.warmUp();
        server = made;
        made.rehearse(REHEARSALS);
      }
    } catch (GeneralSecurityException | IOException e) {
      System.err.println("node: going without TLS: " + e.getMessage());
    }
  }

  @Nullable TlsServer serverFor(InetAddress peer) {
    return failed.contains(peer) ? null : server;
  }

  /** The JDK cannot read every peer's certificate, such as one with an empty issuer. */
  void refuseNextTime(InetAddress peer) {
    if (failed.add(peer) && failed.size() > MAX_FAILED) {
      failed.remove(failed.iterator().next());
    }
  }
}

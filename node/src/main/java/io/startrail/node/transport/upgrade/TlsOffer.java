package io.startrail.node.transport.upgrade;

import io.startrail.node.secure.FastAes;
import io.startrail.node.secure.Identity;
import io.startrail.node.secure.TlsServer;
import io.startrail.node.transport.yamux.YamuxConnection;
import java.io.IOException;
import java.net.InetAddress;
import java.security.GeneralSecurityException;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides whether a peer that proposes TLS gets it. A refused peer goes on to propose Noise. */
final class TlsOffer {
  private static final int MAX_FAILED = 1024;

  /** Enough for the JVM to compile the curves' arithmetic. */
  private static final int WARM_UP_HANDSHAKES = 20;

  private final Identity identity;
  private final Set<InetAddress> failed = new LinkedHashSet<>();
  private volatile @Nullable TlsServer server;
  private boolean preparing;

  TlsOffer(Identity identity) {
    this.identity = identity;
  }

  /** Makes the certificate and warms the JVM up. That takes a second, on a thread of its own. */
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
        TlsServer made = new TlsServer(identity, YamuxConnection.PROTOCOL);
        made.warmUp(1);
        FastAes.warmUp();
        server = made;
        made.warmUp(WARM_UP_HANDSHAKES);
      }
    } catch (GeneralSecurityException | IOException e) {
      System.err.println("node: going without TLS: " + e.getMessage());
    }
  }

  /** Null if TLS is not ready, or has failed with this address before. */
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

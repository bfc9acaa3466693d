package io.startrail.node.transport.upgrade;

import io.startrail.node.secure.FastAes;
import io.startrail.node.secure.Identity;
import io.startrail.node.secure.TlsServer;
import io.startrail.node.transport.yamux.YamuxConnection;
import java.io.IOException;
import java.security.GeneralSecurityException;
import org.jspecify.annotations.Nullable;

/** Gets TLS ready where it pays. A peer that is refused TLS goes on to propose Noise. */
final class TlsOffer {
  /** Enough for the JVM to compile the curves' arithmetic. */
  private static final int WARM_UP_HANDSHAKES = 20;

  private final Identity identity;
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
        TlsServer made = new TlsServer(identity.tls(), YamuxConnection.PROTOCOL);
        made.warmUp(1);
        FastAes.warmUp();
        server = made;
        made.warmUp(WARM_UP_HANDSHAKES);
      }
    } catch (GeneralSecurityException | IOException e) {
      System.err.println("node: going without TLS: " + e.getMessage());
    }
  }

  /** Null if TLS is not ready. */
  @Nullable TlsServer server() {
    return server;
  }
}

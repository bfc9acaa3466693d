package io.startrail.node.transport.upgrade;

import io.startrail.common.LogLines;
import io.startrail.node.secure.Identity;
import io.startrail.node.secure.Tls;
import io.startrail.node.transport.yamux.YamuxConnection;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Sets TLS up when it is first needed, which in a simulation of hundreds of nodes is never. A node
 * that cannot have TLS says so once, and uses Noise.
 */
final class TlsOffer {
  private final Identity identity;
  private @Nullable Tls tls;
  private boolean tried;

  TlsOffer(Identity identity) {
    this.identity = identity;
  }

  /** Null if there is no TLS. A JVM's first call takes some tenths of a second. */
  @Nullable Tls load() {
    if (!tried) {
      tried = true;
      try {
        tls = new Tls(identity, YamuxConnection.PROTOCOL);
      } catch (SSLException e) {
        LogLines.print("node: going on with Noise and without TLS, as " + e.getMessage());
      }
    }
    return tls;
  }
}

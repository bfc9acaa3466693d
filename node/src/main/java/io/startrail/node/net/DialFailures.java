package io.startrail.node.net;

import io.netty.channel.ConnectTimeoutException;
import io.netty.handler.ssl.NotSslRecordException;
import io.startrail.addresses.Multiaddr;
import java.net.SocketException;
import java.security.cert.CertificateException;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Why each address of one dial has failed, for the operator to read. */
final class DialFailures {
  private static final int MAX_NAMED = 4;

  private final Set<String> causes = new LinkedHashSet<>();
  private @Nullable Multiaddr unsupported;

  void add(String cause) {
    if (causes.size() < 2 * PeerAddress.MAX_ADDRESSES) {
      causes.add(cause);
    }
  }

  void add(Multiaddr address, String cause) {
    add(address.withoutPeer() + ": " + cause);
  }

  void add(Multiaddr address, Throwable failure) {
    add(address, causeOf(failure));
  }

  void addUnsupported(Multiaddr address) {
    unsupported = address;
  }

  private static String causeOf(Throwable failure) {
    String message = failure.getMessage();
    if (failure instanceof ConnectTimeoutException) {
      return "no answer";
    }
    // A TLS error says little itself, and wraps what was wrong with the certificate.
    for (Throwable inner = failure.getCause(); inner != null; inner = inner.getCause()) {
      if (inner instanceof CertificateException) {
        return "its certificate is not trusted: " + inner.getMessage();
      }
    }
    if (failure instanceof NotSslRecordException) {
      return "the server does not speak TLS";
    }
    if (message == null) {
      return failure.getClass().getSimpleName();
    }
    // Netty appends the socket's address to the system's words.
    return failure instanceof SocketException
        ? message.replaceFirst(": /.*", "").toLowerCase(Locale.ROOT)
        : message;
  }

  String describe() {
    if (causes.isEmpty()) {
      return "no usable address is known"
          + (unsupported == null ? "" : ", as this node cannot dial " + unsupported.withoutPeer());
    }
    String named = causes.stream().limit(MAX_NAMED).collect(Collectors.joining("; "));
    int more = causes.size() - MAX_NAMED;
    return more > 0 ? named + "; and " + more + " more" : named;
  }
}

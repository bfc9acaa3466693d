package io.startrail.node.transport.ws;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.startrail.common.LogLines;
import io.startrail.node.loop.Loop;
import java.io.IOException;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * The TLS of secure WebSockets, with the web's certificates. It proves a server's name. The peer's
 * ID is proved inside it, as on TCP.
 */
public final class WebTls {
  private static final Duration RENEWAL_CHECK = Duration.ofMinutes(1);
  private static final int CLOSE_MILLIS = 100;
  static final int MAX_SESSIONS = 256;

  private final Loop loop;
  private final @Nullable CertificateFiles files;
  private @Nullable SslContext client;
  private @Nullable SslContext server;
  private List<FileTime> lastRead = List.of();

  public WebTls(Loop loop, @Nullable CertificateFiles files) {
    this.loop = loop;
    this.files = files;
  }

  /** Checks the server's certificate against the JVM's trust store, and against this host. */
  SslHandler dialling(ByteBufAllocator buffers, String host, int port) throws SSLException {
    if (client == null) {
      client =
          SslContextBuilder.forClient()
              .endpointIdentificationAlgorithm("HTTPS")
              .sessionCacheSize(MAX_SESSIONS)
              .build();
    }
    try {
      return configured(client.newHandler(buffers, host, port));
    } catch (IllegalArgumentException e) {
      throw new SSLException(host + " is no name that a certificate can have", e);
    }
  }

  /** Only after {@link #loadCertificate}. */
  SslHandler accepting(ByteBufAllocator buffers) {
    return configured(requireNonNull(server).newHandler(buffers));
  }

  private static SslHandler configured(SslHandler handler) {
    // The WebSocket's opening has a timeout that covers this handshake.
    handler.setHandshakeTimeoutMillis(0);
    handler.setCloseNotifyFlushTimeoutMillis(CLOSE_MILLIS);
    return handler;
  }

  /** Reads the files, and from then on again whenever they change. */
  void loadCertificate() throws IOException {
    if (files == null) {
      throw new IOException("Swarm.WebSocketTLS names no certificate");
    }
    if (server == null) {
      read(files);
      loop.every(RENEWAL_CHECK, () -> renew(files));
    }
  }

  private void renew(CertificateFiles current) {
    if (!current.changeTimes().equals(lastRead)) {
      try {
        read(current);
      } catch (IOException e) {
        LogLines.print("node: keeping the old certificate: " + e.getMessage());
      }
    }
  }

  private void read(CertificateFiles pem) throws IOException {
    lastRead = pem.changeTimes();
    server = pem.load();
  }
}

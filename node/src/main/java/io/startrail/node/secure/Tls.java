package io.startrail.node.secure;

import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.ApplicationProtocolConfig;
import io.netty.handler.ssl.ApplicationProtocolConfig.Protocol;
import io.netty.handler.ssl.ApplicationProtocolConfig.SelectedListenerFailureBehavior;
import io.netty.handler.ssl.ApplicationProtocolConfig.SelectorFailureBehavior;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.OpenSsl;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslProtocols;
import io.netty.handler.ssl.SslProvider;
import io.startrail.bitswap.MalformedException;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;

/**
 * Both sides of libp2p's TLS 1.3, on BoringSSL. Unlike the JDK's ciphers, its are fast before the
 * JVM has compiled anything, and work on memory outside the heap. Made once per node.
 */
public final class Tls {
  public static final String PROTOCOL = "/tls/1.0.0";

  private static final String NO_MUXER = "libp2p";
  private static final int CLOSE_MILLIS = 100;

  private final SslContext accepting;
  private final SslContext dialling;

  /**
   * @param muxer is offered during the handshake, which saves the round trip of agreeing on it
   * @throws SSLException if the native library does not load
   */
  public Tls(Identity identity, String muxer) throws SSLException {
    if (!OpenSsl.isAvailable()) {
      Throwable cause = OpenSsl.unavailabilityCause();
      throw new SSLException("its native library did not load: " + cause.getMessage(), cause);
    }
    TlsIdentity own = identity.tls();
    accepting =
        build(
            SslContextBuilder.forServer(own.key(), own.certificate())
                .clientAuth(ClientAuth.REQUIRE),
            muxer);
    dialling = build(SslContextBuilder.forClient().keyManager(own.key(), own.certificate()), muxer);
  }

  private static SslContext build(SslContextBuilder side, String muxer) throws SSLException {
    return side.sslProvider(SslProvider.OPENSSL)
        .protocols(SslProtocols.TLS_v1_3)
        .trustManager(TlsIdentity.trustManager())
        .endpointIdentificationAlgorithm(null)
        // No session is ever resumed.
        .sessionCacheSize(1)
        .applicationProtocolConfig(
            new ApplicationProtocolConfig(
                Protocol.ALPN,
                SelectorFailureBehavior.NO_ADVERTISE,
                SelectedListenerFailureBehavior.ACCEPT,
                muxer,
                NO_MUXER))
        .build();
  }

  /**
   * The handler accepts any certificate, so its data must not be used until {@link #remoteOf} has
   * checked it.
   */
  public SslHandler newHandler(ByteBufAllocator allocator, boolean dialled) {
    SslHandler handler = (dialled ? dialling : accepting).newHandler(allocator);
    handler.setHandshakeTimeoutMillis(0);
    handler.setCloseNotifyFlushTimeoutMillis(CLOSE_MILLIS);
    return handler;
  }

  /**
   * The peer that has completed the handshake. Throws {@link MalformedException} for a bad
   * certificate.
   */
  public static Credentials.Remote remoteOf(SslHandler handler) {
    try {
      return new Credentials.Remote(
          TlsIdentity.peerOf(handler.engine().getSession().getPeerCertificates()),
          Stream.ofNullable(handler.applicationProtocol()).toList());
    } catch (SSLPeerUnverifiedException e) {
      throw new MalformedException("the peer showed no certificate");
    }
  }
}

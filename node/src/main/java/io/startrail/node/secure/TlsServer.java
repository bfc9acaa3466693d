package io.startrail.node.secure;

import io.netty.buffer.ByteBuf;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.ssl.SslHandler;
import io.startrail.bitswap.MalformedException;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.TrustManager;

/** The accepting side of libp2p's TLS 1.3, on the JDK's engine. Made once per node. */
public final class TlsServer {
  public static final String PROTOCOL = "/tls/1.0.0";

  private static final String NO_MUXER = "libp2p";
  private static final String[] SUITES = {"TLS_AES_128_GCM_SHA256", "TLS_AES_256_GCM_SHA384"};
  private static final int CLOSE_MILLIS = 100;

  private final SSLContext context = SSLContext.getInstance("TLSv1.3");
  private final String muxer;

  /** Slow the first time, so it is not for an event loop. */
  public TlsServer(TlsIdentity identity, String muxer)
      throws GeneralSecurityException, IOException {
    this.muxer = muxer;
    char[] password = {};
    // Unlike PKCS12, this kind of store spends no time on stretching the password.
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, password);
    store.setKeyEntry("node", identity.key(), password, new Certificate[] {identity.certificate()});
    KeyManagerFactory managers = KeyManagerFactory.getInstance("SunX509");
    managers.init(store, password);
    context.init(managers.getKeyManagers(), new TrustManager[] {TlsIdentity.trustManager()}, null);
    context.getServerSessionContext().setSessionCacheSize(1);
  }

  /**
   * The handler accepts any certificate, so its data must not be used until {@link #remoteOf} has
   * checked it.
   */
  public SslHandler newHandler() {
    SSLEngine engine = context.createSSLEngine();
    engine.setUseClientMode(false);
    engine.setNeedClientAuth(true);
    engine.setEnabledProtocols(new String[] {"TLSv1.3"});
    engine.setEnabledCipherSuites(SUITES);
    engine.setHandshakeApplicationProtocolSelector(
        (unused, offered) ->
            offered.contains(muxer) ? muxer : offered.contains(NO_MUXER) ? NO_MUXER : null);
    SslHandler handler = new SslHandler(engine);
    handler.setHandshakeTimeoutMillis(0);
    handler.setCloseNotifyFlushTimeoutMillis(CLOSE_MILLIS);
    return handler;
  }

  /**
   * Shakes hands with itself, in memory. A JVM's first handshake loads hundreds of classes and runs
   * in the interpreter, which would hold up the event loop just as a crowd arrives.
   */
  public void warmUp(int times) throws SSLException {
    for (int i = 0; i < times; i++) {
      SSLEngine dialler = context.createSSLEngine();
      dialler.setUseClientMode(true);
      SSLParameters parameters = dialler.getSSLParameters();
      parameters.setApplicationProtocols(new String[] {muxer});
      dialler.setSSLParameters(parameters);
      SslHandler accepting = newHandler();
      EmbeddedChannel server = new EmbeddedChannel(accepting);
      EmbeddedChannel client = new EmbeddedChannel(new SslHandler(dialler));
      try {
        while (pass(client, server)) {
          pass(server, client);
        }
        if (!accepting.handshakeFuture().isSuccess()) {
          throw new SSLException("the JDK cannot complete a handshake with itself");
        }
        var unused = remoteOf(accepting);
      } finally {
        client.finishAndReleaseAll();
        server.finishAndReleaseAll();
      }
    }
  }

  private static boolean pass(EmbeddedChannel from, EmbeddedChannel to) {
    boolean any = false;
    for (ByteBuf bytes = from.readOutbound(); bytes != null; bytes = from.readOutbound()) {
      to.writeInbound(bytes);
      any = true;
    }
    return any;
  }

  /**
   * The peer that has completed the handshake. Throws {@link MalformedException} for a bad
   * certificate.
   */
  public static Credentials.Remote remoteOf(SslHandler handler) {
    SSLEngine engine = handler.engine();
    try {
      return new Credentials.Remote(
          TlsIdentity.peerOf(engine.getSession().getPeerCertificates()),
          List.of(engine.getApplicationProtocol()));
    } catch (SSLPeerUnverifiedException e) {
      throw new MalformedException("the peer showed no certificate");
    }
  }
}

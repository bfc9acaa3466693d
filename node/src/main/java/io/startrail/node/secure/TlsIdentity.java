package io.startrail.node.secure;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.security.spec.ECGenParameterSpec;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;

/**
 * How a node proves its ID in libp2p's TLS, over TCP or in QUIC, and learns the peer's. A node has
 * one, from {@link Identity#tls}.
 */
public final class TlsIdentity {
  private final PrivateKey key;
  private final X509Certificate certificate;

  TlsIdentity(Identity identity) {
    try {
      KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
      generator.initialize(new ECGenParameterSpec("secp256r1"));
      KeyPair keys = generator.generateKeyPair();
      key = keys.getPrivate();
      certificate = Certificates.issue(identity, keys);
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("this JVM cannot make a P-256 certificate: " + e, e);
    }
  }

  public PrivateKey key() {
    return key;
  }

  public X509Certificate certificate() {
    return certificate;
  }

  /** Accepts any certificate, so a connection must not be used before {@link #peerOf}. */
  public static X509ExtendedTrustManager trustManager() {
    return new AcceptAnyCertificate();
  }

  /** The peer that has shown this chain in a handshake. Throws {@link MalformedException}. */
  public static PeerId peerOf(Certificate[] chain) {
    return Certificates.ownerOf(chain);
  }

  /**
   * No authority signs libp2p's certificates. The engine checks that the peer holds the
   * certificate's key, and {@link #peerOf} that the peer's identity key has signed it.
   */
  private static final class AcceptAnyCertificate extends X509ExtendedTrustManager {
    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine engine) {}

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type, Socket socket) {}

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type) {}

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine engine) {}

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type, Socket socket) {}

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type) {}

    @Override
    public X509Certificate[] getAcceptedIssuers() {
      return new X509Certificate[0];
    }
  }
}

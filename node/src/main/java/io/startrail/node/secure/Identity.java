package io.startrail.node.secure;

import static io.startrail.names.PeerKey.ED25519;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.names.PeerKey;
import java.util.Arrays;
import java.util.Random;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.jspecify.annotations.Nullable;

/** A node's own Ed25519 key. */
public final class Identity {
  private final byte[] secret;
  private final byte[] point = new byte[Ed25519.PUBLIC_KEY_SIZE];
  private final PeerId id;
  private @Nullable TlsIdentity tls;

  private Identity(byte[] secret) {
    this.secret = secret;
    Ed25519.generatePublicKey(secret, 0, point, 0);
    this.id = new PeerKey(ED25519, point).id();
  }

  public static Identity generate(Random random) {
    byte[] secret = new byte[Ed25519.SECRET_KEY_SIZE];
    random.nextBytes(secret);
    return new Identity(secret);
  }

  /** Reads libp2p's private key message, with or without the public half after the secret. */
  public static Identity decode(byte[] privateKey) {
    PeerKey key = PeerKey.decode(privateKey);
    byte[] data = key.data();
    if (key.type() != ED25519 || data.length < Ed25519.SECRET_KEY_SIZE) {
      throw new MalformedException("it is not an Ed25519 private key");
    }
    return new Identity(Arrays.copyOf(data, Ed25519.SECRET_KEY_SIZE));
  }

  public byte[] privateKey() {
    byte[] both = Arrays.copyOf(secret, secret.length + point.length);
    System.arraycopy(point, 0, both, secret.length, point.length);
    return new PeerKey(ED25519, both).encode();
  }

  public byte[] publicKey() {
    return new PeerKey(ED25519, point).encode();
  }

  public PeerId id() {
    return id;
  }

  /** Made at the first call, which takes a new JVM some tenths of a second. */
  public synchronized TlsIdentity tls() {
    if (tls == null) {
      tls = new TlsIdentity(this);
    }
    return tls;
  }

  byte[] sign(byte[] message) {
    byte[] signature = new byte[Ed25519.SIGNATURE_SIZE];
    Ed25519.sign(secret, 0, point, 0, message, 0, message.length, signature, 0);
    return signature;
  }
}

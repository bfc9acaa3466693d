package io.startrail.node.secure;

import static io.startrail.names.PeerKey.ED25519;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.names.PeerKey;
import io.startrail.names.SigningKey;
import java.util.Arrays;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** A node's own Ed25519 key. */
public final class Identity {
  private static final int SECRET_BYTES = 32;

  private final SigningKey key;
  private final PeerId id;
  private @Nullable TlsIdentity tls;

  private Identity(SigningKey key) {
    this.key = key;
    this.id = key.publicKey().id();
  }

  public static Identity generate(Random random) {
    return new Identity(SigningKey.generate(random));
  }

  /** Reads libp2p's private key message, with or without the public half after the secret. */
  public static Identity decode(byte[] privateKey) {
    PeerKey key = PeerKey.decode(privateKey);
    if (key.type() != ED25519 || key.data().length < SECRET_BYTES) {
      throw new MalformedException("it is not an Ed25519 private key");
    }
    byte[] secret = Arrays.copyOf(key.data(), SECRET_BYTES);
    return new Identity(SigningKey.decode(new PeerKey(ED25519, secret).encode()));
  }

  public byte[] privateKey() {
    return key.encode();
  }

  public byte[] publicKey() {
    return key.publicKey().encode();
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
    return key.sign(message);
  }
}

package io.startrail.node.secure;

import static io.startrail.names.PeerKey.ED25519;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.names.PeerKey;
import io.startrail.names.SigningKey;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** A node's own Ed25519 key. */
public final class Identity {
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
    if (PeerKey.decode(privateKey).type() != ED25519) {
      throw new MalformedException("it is not an Ed25519 private key");
    }
    return new Identity(SigningKey.decode(privateKey));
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

package io.startrail.names;

import io.startrail.bitswap.MalformedException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.bouncycastle.math.ec.rfc8032.Ed25519;

/** The type of every new key. */
final class Ed25519Key extends SigningKey {
  static final int SECRET_BYTES = Ed25519.SECRET_KEY_SIZE;

  private final byte[] secret;
  private final byte[] point = new byte[Ed25519.PUBLIC_KEY_SIZE];

  Ed25519Key(byte[] secret) {
    if (secret.length != SECRET_BYTES) {
      throw new MalformedException("it is not an Ed25519 private key");
    }
    this.secret = secret;
    Ed25519.generatePublicKey(secret, 0, point, 0);
  }

  /** Kubo writes the public half after the secret, early ones did so twice, and Nabu does not. */
  static Ed25519Key fromLibp2p(byte[] data) {
    Ed25519Key key = new Ed25519Key(Arrays.copyOf(data, Math.min(data.length, SECRET_BYTES)));
    // A flipped bit would otherwise make a good key of another name.
    int end = Math.min(data.length, SECRET_BYTES + key.point.length);
    if (end > SECRET_BYTES
        && !Arrays.equals(key.point, Arrays.copyOfRange(data, SECRET_BYTES, end))) {
      throw new MalformedException("its public half does not match its secret one");
    }
    return key;
  }

  @Override
  public PeerKey publicKey() {
    return new PeerKey(PeerKey.ED25519, point);
  }

  @Override
  public byte[] encode() {
    byte[] both = ByteBuffer.allocate(secret.length + point.length).put(secret).put(point).array();
    return new PeerKey(PeerKey.ED25519, both).encode();
  }

  @Override
  public byte[] sign(byte[] message) {
    byte[] signature = new byte[Ed25519.SIGNATURE_SIZE];
    Ed25519.sign(secret, 0, point, 0, message, 0, message.length, signature, 0);
    return signature;
  }
}

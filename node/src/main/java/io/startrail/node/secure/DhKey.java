package io.startrail.node.secure;

import io.startrail.bitswap.MalformedException;
import java.security.SecureRandom;
import org.bouncycastle.math.ec.rfc7748.X25519;

/** A fresh X25519 key pair. */
final class DhKey {
  static final int BYTES = X25519.POINT_SIZE;

  private static final SecureRandom RANDOM = new SecureRandom();

  private final byte[] secret = new byte[X25519.SCALAR_SIZE];
  final byte[] point = new byte[BYTES];

  DhKey() {
    X25519.generatePrivateKey(RANDOM, secret);
    X25519.generatePublicKey(secret, 0, point, 0);
  }

  byte[] agree(byte[] remotePoint) {
    byte[] shared = new byte[BYTES];
    if (!X25519.calculateAgreement(secret, 0, remotePoint, 0, shared, 0)) {
      throw new MalformedException("the peer's Noise key is of low order");
    }
    return shared;
  }
}

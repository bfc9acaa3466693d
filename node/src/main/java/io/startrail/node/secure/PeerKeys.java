package io.startrail.node.secure;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.node.wire.FieldWriter;
import io.startrail.node.wire.Fields;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Signature;
import java.security.interfaces.RSAPublicKey;
import java.security.spec.X509EncodedKeySpec;
import org.bouncycastle.math.ec.rfc8032.Ed25519;

/** libp2p's key message: a type and the key's bytes. */
final class PeerKeys {
  static final int TYPE = 1;
  static final int DATA = 2;
  static final int RSA = 0;
  static final int ED25519 = 1;

  private static final int MAX_INLINED_BYTES = 42;
  private static final int MIN_RSA_BITS = 2048;
  private static final int MAX_RSA_BITS = 8192;
  private static final int MAX_KEY_BYTES = 2048;

  private PeerKeys() {}

  static byte[] encode(long type, byte[] data) {
    return new FieldWriter().varint(TYPE, type).bytes(DATA, data).toBytes();
  }

  static PeerId idOf(byte[] publicKey) {
    return new PeerId(
        publicKey.length <= MAX_INLINED_BYTES
            ? Multihash.of(0, publicKey)
            : HashFunction.SHA2_256.hash(publicKey));
  }

  /** Returns who signed the message, or throws {@link MalformedException}. */
  static PeerId signer(byte[] publicKey, byte[] message, byte[] signature) {
    Fields fields = Fields.parse(publicKey);
    long type = fields.varint(TYPE);
    byte[] key = fields.bytes(DATA);
    if ((type != ED25519 && type != RSA) || key.length > MAX_KEY_BYTES) {
      throw new MalformedException("the peer's key is neither Ed25519 nor RSA");
    }
    if (!(type == RSA ? rsa(key, message, signature) : ed25519(key, message, signature))) {
      throw new MalformedException("the peer's signature is wrong");
    }
    // Encoded afresh, so that one key cannot have many IDs.
    return idOf(encode(type, key));
  }

  private static boolean ed25519(byte[] key, byte[] message, byte[] signature) {
    return key.length == Ed25519.PUBLIC_KEY_SIZE
        && signature.length == Ed25519.SIGNATURE_SIZE
        && Ed25519.verify(signature, 0, key, 0, message, 0, message.length);
  }

  private static boolean rsa(byte[] key, byte[] message, byte[] signature) {
    try {
      RSAPublicKey parsed =
          (RSAPublicKey) KeyFactory.getInstance("RSA").generatePublic(new X509EncodedKeySpec(key));
      int bits = parsed.getModulus().bitLength();
      if (bits < MIN_RSA_BITS || bits > MAX_RSA_BITS) {
        throw new MalformedException(
            "an RSA key has " + MIN_RSA_BITS + " to " + MAX_RSA_BITS + " bits, not " + bits);
      }
      Signature verifier = Signature.getInstance("SHA256withRSA");
      verifier.initVerify(parsed);
      verifier.update(message);
      return verifier.verify(signature);
    } catch (GeneralSecurityException e) {
      throw new MalformedException("the peer's RSA key or signature is unreadable");
    }
  }
}

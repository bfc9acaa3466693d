package io.startrail.names;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.wire.FieldWriter;
import io.startrail.wire.Fields;
import java.io.IOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PublicKey;
import java.security.Signature;
import java.security.interfaces.RSAPublicKey;
import java.security.spec.X509EncodedKeySpec;
import org.bouncycastle.asn1.sec.SECNamedCurves;
import org.bouncycastle.crypto.params.ECDomainParameters;
import org.bouncycastle.crypto.params.ECPublicKeyParameters;
import org.bouncycastle.crypto.signers.ECDSASigner;
import org.bouncycastle.crypto.signers.StandardDSAEncoding;
import org.bouncycastle.math.ec.rfc8032.Ed25519;

/**
 * A key in libp2p's protobuf, which holds the key's type and its bytes. A public key names a peer
 * or an IPNS name, and checks what they sign. Private keys are stored in the same form.
 */
public final class PeerKey {
  public static final int ED25519 = 1;
  static final int RSA = 0;
  static final int SECP256K1 = 2;
  static final int ECDSA = 3;

  private static final int TYPE_FIELD = 1;
  private static final int DATA_FIELD = 2;

  /** A key up to this size is its own peer ID, and a longer one is hashed. */
  private static final int MAX_INLINED_BYTES = 42;

  private static final int MAX_KEY_BYTES = 2048;
  static final int FEWEST_RSA_BITS = 2048;
  static final int MOST_RSA_BITS = 8192;

  private final long type;
  private final byte[] data;

  public PeerKey(long type, byte[] data) {
    this.type = type;
    this.data = data;
  }

  /** Throws {@link MalformedException}. */
  public static PeerKey decode(byte[] wire) {
    Fields fields = Fields.parse(wire);
    return new PeerKey(fields.varint(TYPE_FIELD), fields.bytes(DATA_FIELD));
  }

  /** For a handshake: returns who signed the message, or throws {@link MalformedException}. */
  public static PeerId signer(byte[] publicKey, byte[] message, byte[] signature) {
    PeerKey key = decode(publicKey);
    if (key.data.length > MAX_KEY_BYTES) {
      throw new MalformedException("the peer's key is over " + MAX_KEY_BYTES + " bytes");
    }
    if (!key.hasSigned(message, signature)) {
      throw new MalformedException("the peer's signature is wrong, or its key is too weak");
    }
    return key.id();
  }

  public long type() {
    return type;
  }

  public byte[] data() {
    return data.clone();
  }

  public byte[] encode() {
    return new FieldWriter().varint(TYPE_FIELD, type).bytes(DATA_FIELD, data).toBytes();
  }

  /** It comes from a fresh encoding, so that one key cannot have many IDs. */
  public PeerId id() {
    byte[] wire = encode();
    return new PeerId(
        wire.length <= MAX_INLINED_BYTES
            ? Multihash.of(0, wire)
            : HashFunction.SHA2_256.hash(wire));
  }

  /** Throws {@link MalformedException} if the key is of no known type. */
  boolean hasSigned(byte[] message, byte[] signature) {
    if (type < RSA || type > ECDSA) {
      throw new MalformedException("its key is of the unknown type " + type);
    }
    try {
      return switch ((int) type) {
        case RSA -> byPlatform("RSA", "SHA256withRSA", data, message, signature);
        case ED25519 -> byEd25519(data, message, signature);
        case SECP256K1 -> bySecp256k1(data, message, signature);
        default -> byPlatform("EC", "SHA256withECDSA", data, message, signature);
      };
    } catch (GeneralSecurityException | IOException | RuntimeException e) {
      // ASN.1 parsers report a stranger's garbage with many kinds of unchecked exception.
      return false;
    }
  }

  private static boolean byEd25519(byte[] key, byte[] message, byte[] signature) {
    return key.length == Ed25519.PUBLIC_KEY_SIZE
        && signature.length == Ed25519.SIGNATURE_SIZE
        && Ed25519.verify(signature, 0, key, 0, message, 0, message.length);
  }

  /** The JDK dropped this curve in version 16. */
  private static boolean bySecp256k1(byte[] key, byte[] message, byte[] signature)
      throws IOException {
    ECDomainParameters curve = new ECDomainParameters(SECNamedCurves.getByName("secp256k1"));
    BigInteger[] halves = StandardDSAEncoding.INSTANCE.decode(curve.getN(), signature);
    ECDSASigner verifier = new ECDSASigner();
    verifier.init(false, new ECPublicKeyParameters(curve.getCurve().decodePoint(key), curve));
    return verifier.verifySignature(
        HashFunction.SHA2_256.hash(message).digest(), halves[0], halves[1]);
  }

  private static boolean byPlatform(
      String kind, String algorithm, byte[] key, byte[] message, byte[] signature)
      throws GeneralSecurityException {
    PublicKey decoded = KeyFactory.getInstance(kind).generatePublic(new X509EncodedKeySpec(key));
    if (decoded instanceof RSAPublicKey rsa) {
      int bits = rsa.getModulus().bitLength();
      if (bits < FEWEST_RSA_BITS || bits > MOST_RSA_BITS) {
        return false;
      }
    }
    Signature verifier = Signature.getInstance(algorithm);
    verifier.initVerify(decoded);
    verifier.update(message);
    return verifier.verify(signature);
  }
}

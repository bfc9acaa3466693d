package io.startrail.names;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.MalformedException;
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

/** Checks signatures by the four key types of libp2p. */
public final class Signatures {
  private static final int TYPE_FIELD = 1;
  private static final int KEY_FIELD = 2;

  private static final int RSA = 0;
  private static final int ED25519 = 1;
  private static final int SECP256K1 = 2;
  private static final int ECDSA = 3;

  private static final int FEWEST_RSA_BITS = 2048;
  private static final int MOST_RSA_BITS = 8192;

  private Signatures() {}

  /**
   * The key is in libp2p's protobuf. Throws {@link MalformedException} if it is of no known type.
   */
  public static boolean isValid(byte[] publicKey, byte[] message, byte[] signature) {
    Fields fields = new Fields(publicKey);
    long type = fields.number(TYPE_FIELD);
    if (type < RSA || type > ECDSA) {
      throw new MalformedException("its key is of the unknown type " + type);
    }
    byte[] key = fields.bytes(KEY_FIELD);
    try {
      return switch ((int) type) {
        case RSA -> byPlatform("RSA", "SHA256withRSA", key, message, signature);
        case ED25519 -> byEd25519(key, message, signature);
        case SECP256K1 -> bySecp256k1(key, message, signature);
        default -> byPlatform("EC", "SHA256withECDSA", key, message, signature);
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

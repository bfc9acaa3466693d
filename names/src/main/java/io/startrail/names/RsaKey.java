package io.startrail.names;

import io.startrail.bitswap.MalformedException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.spec.RSAPrivateCrtKeySpec;
import java.security.spec.RSAPublicKeySpec;
import java.util.stream.Stream;
import org.bouncycastle.asn1.pkcs.RSAPrivateKey;

/** The type that Kubo made before 0.7, which many long-lived names still have. */
final class RsaKey extends SigningKey {
  private final byte[] pkcs1;
  private final PrivateKey secret;
  private final PeerKey publicKey;

  RsaKey(byte[] pkcs1) throws GeneralSecurityException {
    RSAPrivateKey parts = RSAPrivateKey.getInstance(pkcs1);
    checkSize(parts);
    KeyFactory factory = KeyFactory.getInstance("RSA");
    RSAPublicKeySpec open = new RSAPublicKeySpec(parts.getModulus(), parts.getPublicExponent());
    this.pkcs1 = pkcs1;
    publicKey = new PeerKey(PeerKey.RSA, factory.generatePublic(open).getEncoded());
    secret =
        factory.generatePrivate(
            new RSAPrivateCrtKeySpec(
                parts.getModulus(),
                parts.getPublicExponent(),
                parts.getPrivateExponent(),
                parts.getPrime1(),
                parts.getPrime2(),
                parts.getExponent1(),
                parts.getExponent2(),
                parts.getCoefficient()));
    // The public half is not derived from the secret one, so only a trial shows that they agree.
    byte[] trial = {};
    if (!publicKey.hasSigned(trial, sign(trial))) {
      throw new MalformedException("its public half does not match its secret one");
    }
  }

  @Override
  public PeerKey publicKey() {
    return publicKey;
  }

  @Override
  public byte[] encode() {
    return new PeerKey(PeerKey.RSA, pkcs1).encode();
  }

  @Override
  public byte[] sign(byte[] message) {
    try {
      Signature signer = Signature.getInstance("SHA256withRSA");
      signer.initSign(secret);
      signer.update(message);
      return signer.sign();
    } catch (GeneralSecurityException e) {
      throw new MalformedException("it is damaged, or this JVM does not sign with RSA");
    }
  }

  /** The time that a signature takes grows with the cube of these sizes. */
  private static void checkSize(RSAPrivateKey parts) {
    int bits = parts.getModulus().bitLength();
    if (bits < PeerKey.FEWEST_RSA_BITS || bits > PeerKey.MOST_RSA_BITS) {
      throw new MalformedException(
          "it has %s bits, and peers take RSA keys of %s to %s"
              .formatted(bits, PeerKey.FEWEST_RSA_BITS, PeerKey.MOST_RSA_BITS));
    }
    if (parts.getPublicExponent().bitLength() >= Integer.SIZE
        || !parts.getPrime1().multiply(parts.getPrime2()).equals(parts.getModulus())
        || Stream.of(parts.getPrivateExponent(), parts.getExponent1(), parts.getExponent2())
            .mapToInt(BigInteger::bitLength)
            .anyMatch(length -> length > bits)) {
      throw new MalformedException("its numbers are not those of an RSA key with two primes");
    }
  }
}

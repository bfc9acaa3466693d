package io.startrail.names;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.MalformedException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.util.Set;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.sec.ECPrivateKey;
import org.bouncycastle.asn1.sec.SECNamedCurves;
import org.bouncycastle.asn1.sec.SECObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.params.ECDomainParameters;
import org.bouncycastle.crypto.params.ECPrivateKeyParameters;
import org.bouncycastle.crypto.signers.ECDSASigner;
import org.bouncycastle.crypto.signers.HMacDSAKCalculator;
import org.bouncycastle.crypto.signers.StandardDSAEncoding;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.math.ec.FixedPointCombMultiplier;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/** An ECDSA key. To libp2p, those on secp256k1 are a type of their own, with shorter encodings. */
final class CurveKey extends SigningKey {
  private static final int SECP256K1_BYTES = 32;
  private static final Set<ASN1ObjectIdentifier> CURVES =
      Set.of(
          SECObjectIdentifiers.secp256k1,
          SECObjectIdentifiers.secp256r1,
          SECObjectIdentifiers.secp384r1,
          SECObjectIdentifiers.secp521r1);

  private final ECPrivateKeyParameters secret;
  private final PeerKey publicKey;
  private final PeerKey privateKey;

  private CurveKey(ASN1ObjectIdentifier curve, BigInteger number) throws IOException {
    ECDomainParameters domain = new ECDomainParameters(SECNamedCurves.getByOID(curve));
    secret = new ECPrivateKeyParameters(number, domain);
    ECPoint point = new FixedPointCombMultiplier().multiply(domain.getG(), number);
    if (curve.equals(SECObjectIdentifiers.secp256k1)) {
      publicKey = new PeerKey(PeerKey.SECP256K1, point.getEncoded(true));
      privateKey =
          new PeerKey(PeerKey.SECP256K1, BigIntegers.asUnsignedByteArray(SECP256K1_BYTES, number));
    } else {
      byte[] whole = point.getEncoded(false);
      AlgorithmIdentifier kind = new AlgorithmIdentifier(X9ObjectIdentifiers.id_ecPublicKey, curve);
      ECPrivateKey sec1 =
          new ECPrivateKey(domain.getN().bitLength(), number, new DERBitString(whole), curve);
      publicKey = new PeerKey(PeerKey.ECDSA, new SubjectPublicKeyInfo(kind, whole).getEncoded());
      privateKey = new PeerKey(PeerKey.ECDSA, sec1.getEncoded());
    }
  }

  static CurveKey fromSecp256k1(byte[] number) throws IOException {
    if (number.length != SECP256K1_BYTES) {
      throw new MalformedException("it is not a secp256k1 private key");
    }
    return new CurveKey(SECObjectIdentifiers.secp256k1, new BigInteger(1, number));
  }

  /** The curve is null if the key itself names it. */
  static CurveKey fromSec1(byte[] der, @Nullable ASN1Encodable curve) throws IOException {
    ECPrivateKey key = ECPrivateKey.getInstance(der);
    ASN1Encodable named = curve == null ? key.getParametersObject() : curve;
    if (named instanceof ASN1ObjectIdentifier id && CURVES.contains(id)) {
      return new CurveKey(id, key.getKey());
    }
    throw new MalformedException("its curve is none of secp256k1, P-256, P-384 and P-521");
  }

  @Override
  public PeerKey publicKey() {
    return publicKey;
  }

  @Override
  public byte[] encode() {
    return privateKey.encode();
  }

  @Override
  public byte[] sign(byte[] message) {
    ECDSASigner signer = new ECDSASigner(new HMacDSAKCalculator(new SHA256Digest()));
    signer.init(true, secret);
    BigInteger[] halves = signer.generateSignature(HashFunction.SHA2_256.hash(message).digest());
    BigInteger order = secret.getParameters().getN();
    // Either sign of the second half is valid, but some verifiers take only the lower.
    BigInteger lower = halves[1].min(order.subtract(halves[1]));
    try {
      return StandardDSAEncoding.INSTANCE.encode(order, halves[0], lower);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

package io.startrail.names;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.startrail.bitswap.MalformedException;
import java.io.IOException;
import java.io.StringReader;
import java.security.GeneralSecurityException;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.util.io.pem.PemObject;
import org.bouncycastle.util.io.pem.PemReader;

/** Reads the format that Kubo calls pem-pkcs8-cleartext, which OpenSSL writes too. */
final class PemKeys {
  private static final ASN1ObjectIdentifier ED25519 = new ASN1ObjectIdentifier("1.3.101.112");

  private PemKeys() {}

  static boolean isPem(byte[] file) {
    return new String(file, ISO_8859_1).contains("-----BEGIN ");
  }

  static SigningKey decode(byte[] file) throws IOException, GeneralSecurityException {
    PemObject block;
    try (PemReader in = new PemReader(new StringReader(new String(file, ISO_8859_1).strip()))) {
      block = in.readPemObject();
    }
    if (block == null || !block.getType().equals("PRIVATE KEY")) {
      throw new MalformedException(
          "its PEM block is not a PRIVATE KEY, in PKCS #8 and without a password");
    }
    PrivateKeyInfo info = PrivateKeyInfo.getInstance(block.getContent());
    ASN1ObjectIdentifier algorithm = info.getPrivateKeyAlgorithm().getAlgorithm();
    byte[] key = info.getPrivateKey().getOctets();
    if (algorithm.equals(ED25519)) {
      return new Ed25519Key(ASN1OctetString.getInstance(key).getOctets());
    } else if (algorithm.equals(PKCSObjectIdentifiers.rsaEncryption)) {
      return new RsaKey(key);
    } else if (algorithm.equals(X9ObjectIdentifiers.id_ecPublicKey)) {
      return CurveKey.fromSec1(key, info.getPrivateKeyAlgorithm().getParameters());
    }
    throw new MalformedException("its type is none of Ed25519, RSA, secp256k1 and ECDSA");
  }
}

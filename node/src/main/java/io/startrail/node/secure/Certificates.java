package io.startrail.node.secure;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.names.PeerKey;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.Set;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1GeneralizedTime;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.ASN1UTCTime;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x509.TBSCertificate;
import org.bouncycastle.asn1.x509.Time;
import org.bouncycastle.asn1.x509.V3TBSCertificateGenerator;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.util.Arrays;

/**
 * Makes and checks libp2p's TLS certificates. Each is self-signed, and has an extension in which a
 * peer's identity key signs the certificate's key.
 */
final class Certificates {
  private static final String EXTENSION = "1.3.6.1.4.1.53594.1.1";
  private static final byte[] SIGNED_PREFIX = "libp2p-tls-handshake:".getBytes(US_ASCII);
  private static final int MAX_EXTENSION_BYTES = 4096;

  /**
   * The extensions that a certificate may mark critical: libp2p's own, and three that are ignored
   * here (basic constraints, key usage and extended key usage).
   */
  private static final Set<String> KNOWN = Set.of("2.5.29.19", "2.5.29.15", "2.5.29.37", EXTENSION);

  private Certificates() {}

  /**
   * The key pair must be on an elliptic curve. The dates are so far apart that no clock rejects
   * them.
   */
  static X509Certificate issue(Identity identity, KeyPair keys)
      throws GeneralSecurityException, IOException {
    byte[] key = keys.getPublic().getEncoded();
    byte[] vouching =
        sequence(
            new DEROctetString(identity.publicKey()),
            new DEROctetString(identity.sign(Arrays.concatenate(SIGNED_PREFIX, key))));
    AlgorithmIdentifier algorithm = new AlgorithmIdentifier(X9ObjectIdentifiers.ecdsa_with_SHA256);
    V3TBSCertificateGenerator content = new V3TBSCertificateGenerator();
    content.setSerialNumber(new ASN1Integer(1));
    content.setSignature(algorithm);
    content.setIssuer(new X500Name("O=libp2p"));
    content.setSubject(new X500Name("O=libp2p"));
    content.setStartDate(new Time(new ASN1UTCTime("700101000000Z")));
    content.setEndDate(new Time(new ASN1GeneralizedTime("40000101000000Z")));
    content.setSubjectPublicKeyInfo(SubjectPublicKeyInfo.getInstance(key));
    content.setExtensions(
        new Extensions(new Extension(new ASN1ObjectIdentifier(EXTENSION), false, vouching)));
    TBSCertificate unsigned = content.generateTBSCertificate();
    Signature signer = Signature.getInstance("SHA256withECDSA");
    signer.initSign(keys.getPrivate());
    signer.update(unsigned.getEncoded());
    byte[] encoded = sequence(unsigned, algorithm, new DERBitString(signer.sign()));
    return (X509Certificate)
        CertificateFactory.getInstance("X.509")
            .generateCertificate(new ByteArrayInputStream(encoded));
  }

  private static byte[] sequence(ASN1Encodable... parts) throws IOException {
    return new DERSequence(parts).getEncoded();
  }

  /**
   * Returns the peer that has signed the certificate's key, or throws {@link MalformedException}.
   */
  static PeerId ownerOf(Certificate[] chain) {
    if (chain.length != 1 || !(chain[0] instanceof X509Certificate certificate)) {
      throw new MalformedException("a peer shows exactly one certificate");
    }
    byte[] extension = certificate.getExtensionValue(EXTENSION);
    if (extension == null
        || extension.length > MAX_EXTENSION_BYTES
        || !KNOWN.containsAll(certificate.getCriticalExtensionOIDs())) {
      throw new MalformedException("the certificate is not one of libp2p's");
    }
    byte[] peerKey;
    byte[] signature;
    try {
      certificate.checkValidity();
      certificate.verify(certificate.getPublicKey());
      ASN1Sequence vouching =
          ASN1Sequence.getInstance(ASN1OctetString.getInstance(extension).getOctets());
      peerKey = ASN1OctetString.getInstance(vouching.getObjectAt(0)).getOctets();
      signature = ASN1OctetString.getInstance(vouching.getObjectAt(1)).getOctets();
    } catch (GeneralSecurityException | RuntimeException e) {
      // The ASN.1 parser throws many kinds of unchecked exception on bad input.
      throw new MalformedException("the certificate is unreadable, out of date or wrongly signed");
    }
    byte[] signed = Arrays.concatenate(SIGNED_PREFIX, certificate.getPublicKey().getEncoded());
    return PeerKey.signer(peerKey, signed, signature);
  }
}

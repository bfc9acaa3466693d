package io.startrail.node.secure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.MalformedException;
import java.io.ByteArrayInputStream;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.Random;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERSequence;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CertificatesTest {
  private static final int KEY_FIELD = 6;

  private final Identity identity = Identity.generate(new Random(1));
  private X509Certificate issued;

  private static KeyPair newKeys() throws Exception {
    return KeyPairGenerator.getInstance("EC").generateKeyPair();
  }

  private static Certificate[] chainOf(byte[] encoded) throws CertificateException {
    return new Certificate[] {
      CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(encoded))
    };
  }

  @BeforeEach
  void issue() throws Exception {
    issued = Certificates.issue(identity, newKeys());
  }

  @Test
  void aCertificateAloneNamesItsOwner() {
    assertThat(Certificates.ownerOf(new Certificate[] {issued})).isEqualTo(identity.id());
    assertThatThrownBy(() -> Certificates.ownerOf(new Certificate[] {issued, issued}))
        .hasMessageContaining("exactly one");
  }

  @Test
  void anExtensionCannotBeMovedToAnotherKey() throws Exception {
    KeyPair thief = newKeys();
    ASN1Encodable[] fields = ASN1Sequence.getInstance(issued.getTBSCertificate()).toArray();
    fields[KEY_FIELD] = ASN1Sequence.getInstance(thief.getPublic().getEncoded());
    ASN1Encodable[] parts = ASN1Sequence.getInstance(issued.getEncoded()).toArray();
    parts[0] = new DERSequence(fields);
    Signature signer = Signature.getInstance("SHA256withECDSA");
    signer.initSign(thief.getPrivate());
    signer.update(parts[0].toASN1Primitive().getEncoded());
    parts[2] = new DERBitString(signer.sign());
    Certificate[] forged = chainOf(new DERSequence(parts).getEncoded());

    assertThatThrownBy(() -> Certificates.ownerOf(forged))
        .hasMessageContaining("the peer's signature is wrong");
  }

  @Test
  void noChangeOfTheSignedPartPasses() throws Exception {
    int refused = 0;
    for (int at = 8; at < issued.getTBSCertificate().length; at += 5) {
      byte[] changed = issued.getEncoded();
      changed[at] ^= 1;
      try {
        Certificate[] chain = chainOf(changed);
        assertThatThrownBy(() -> Certificates.ownerOf(chain))
            .isInstanceOf(MalformedException.class);
        refused++;
      } catch (CertificateException unreadable) {
        // The JDK's engine ends the handshake.
      }
    }
    assertThat(refused).isGreaterThan(30);
  }
}

package io.startrail.names;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.MalformedException;
import io.startrail.names.SigningKeyFuzzer.Exported;
import io.startrail.wire.Fields;
import java.security.GeneralSecurityException;
import java.security.KeyPairGenerator;
import java.util.Arrays;
import java.util.Base64;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

class SigningKeyTest {
  private static final int DATA_FIELD = 9;

  private static byte[] pem(String type, byte[] der) {
    return "-----BEGIN %s-----\r\n%s\r\n-----END %s-----\r\n"
        .formatted(type, Base64.getMimeEncoder().encodeToString(der), type)
        .getBytes(US_ASCII);
  }

  private static byte[] madeByTheJdk(String algorithm, int bits) throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
    generator.initialize(bits);
    return pem("PRIVATE KEY", generator.generateKeyPair().getPrivate().getEncoded());
  }

  private static void assertRefused(byte[] key, String cause) {
    assertThatThrownBy(() -> SigningKey.decode(key))
        .isInstanceOf(MalformedException.class)
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @FieldSource("io.startrail.names.SigningKeyFuzzer#KUBOS")
  void bothFormatsGiveKubosNameAndAreWrittenBackAsKuboDoes(Exported kubos) {
    for (byte[] file : kubos.inBothFormats()) {
      SigningKey key = SigningKey.decode(file);

      assertThat(key.name()).isEqualTo(kubos.name());
      assertThat(key.encode()).isEqualTo(kubos.inBothFormats().get(0));
    }
  }

  @ParameterizedTest
  @FieldSource("io.startrail.names.SigningKeyFuzzer#KUBOS")
  void aRecordHasTheBytesOfKubos(Exported kubos) {
    byte[] expected = Base64.getDecoder().decode(kubos.record());
    IpnsRecord model = IpnsRecord.verify(kubos.name(), expected);
    SigningKey key = SigningKey.decode(kubos.inBothFormats().get(0));

    byte[] ours =
        IpnsRecord.sign(key, model.value(), model.sequence(), model.expiry(), model.ttl())
            .toBytes();

    assertThat(Fields.parse(ours).bytes(DATA_FIELD))
        .isEqualTo(Fields.parse(expected).bytes(DATA_FIELD));
    // Kubo's ECDSA signatures are random.
    if (!kubos.type().equals("ecdsa")) {
      assertThat(ours).isEqualTo(expected);
    }
  }

  @Test
  void takesTheKeysOfOtherTools() throws GeneralSecurityException {
    assertThat(SigningKeyFuzzer.accepts(madeByTheJdk("Ed25519", 255))).isTrue();
    assertThat(SigningKeyFuzzer.accepts(madeByTheJdk("EC", 384))).isTrue();
    assertThat(SigningKeyFuzzer.accepts(madeByTheJdk("EC", 521))).isTrue();
  }

  @Test
  void refusesWhatIsNoUsableKeyWithTheCause() throws GeneralSecurityException {
    Exported ed25519 = SigningKeyFuzzer.KUBOS.get(0);
    byte[] whole = ed25519.inBothFormats().get(0);
    byte[] flipped = whole.clone();
    flipped[10] ^= 1;

    assertRefused(new byte[0], "neither of the formats");
    assertRefused(ed25519.name().toString().getBytes(US_ASCII), "neither of the formats");
    assertRefused(Arrays.copyOf(whole, 50), "neither of the formats");
    assertRefused(flipped, "does not match");
    assertRefused(new byte[1 << 20], "larger than");
    assertRefused(new PeerKey(9, whole).encode(), "unknown type 9");
    assertRefused(new PeerKey(PeerKey.SECP256K1, new byte[32]).encode(), "damaged");
    assertRefused(pem("ENCRYPTED PRIVATE KEY", whole), "without a password");
    assertRefused(pem("PRIVATE KEY", whole), "damaged");
    assertRefused(madeByTheJdk("RSA", 1024), "1024 bits");
    assertRefused(madeByTheJdk("X25519", 255), "its type is none of");
  }

  @Test
  void deeplyNestedAsn1IsRefused() {
    byte[] nested = new byte[SigningKey.MAX_EXPORTED_BYTES - 16];
    for (int at = 0; at < nested.length; at += 2) {
      nested[at] = 0x30;
      nested[at + 1] = (byte) 0x80;
    }

    assertRefused(new PeerKey(PeerKey.RSA, nested).encode(), "damaged");
  }
}

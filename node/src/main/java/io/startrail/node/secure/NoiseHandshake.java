package io.startrail.node.secure;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;
import static org.bouncycastle.util.Arrays.concatenate;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.MalformedException;
import java.util.Arrays;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.generators.HKDFBytesGenerator;
import org.bouncycastle.crypto.params.HKDFParameters;
import org.jspecify.annotations.Nullable;

/**
 * The three messages of Noise XX, one method for each side of each. Written out because noise-java
 * cannot take another X25519 or cipher, and those are most of a swarm's CPU time. The tests run it
 * against noise-java. Bad input throws {@link MalformedException}.
 */
final class NoiseHandshake {
  private static final byte[] NAME = "Noise_XX_25519_ChaChaPoly_SHA256".getBytes(US_ASCII);
  private static final byte[] EMPTY = {};
  private static final int KEY_BYTES = 32;
  private static final int SEALED_KEY_BYTES = DhKey.BYTES + CipherState.TAG_BYTES;

  private final Credentials local;
  private final DhKey ephemeral = new DhKey();
  private byte[] remoteEphemeral = EMPTY;
  private byte[] chain = NAME;
  private byte[] transcript = NAME;
  private @Nullable CipherState cipher;

  record Ciphers(CipherState sending, CipherState receiving) {}

  NoiseHandshake(Credentials local) {
    this.local = local;
    mixHash(EMPTY);
  }

  byte[] writeFirst() {
    mixHash(ephemeral.point);
    mixHash(EMPTY);
    return ephemeral.point;
  }

  void readFirst(byte[] message) {
    mixHash(readEphemeral(message));
  }

  byte[] writeSecond() {
    mixHash(ephemeral.point);
    mixKey(ephemeral.agree(remoteEphemeral));
    return concatenate(ephemeral.point, writeIdentity());
  }

  Credentials.Remote readSecond(byte[] message) {
    byte[] rest = readEphemeral(message);
    mixKey(ephemeral.agree(remoteEphemeral));
    return readIdentity(rest);
  }

  /** All of the third message, and the end of the second. */
  byte[] writeIdentity() {
    byte[] sealedKey = seal(local.key.point);
    mixKey(local.key.agree(remoteEphemeral));
    return concatenate(sealedKey, seal(local.payload));
  }

  Credentials.Remote readIdentity(byte[] message) {
    byte[] remoteStatic = open(head(message, SEALED_KEY_BYTES));
    mixKey(ephemeral.agree(remoteStatic));
    byte[] payload = open(Arrays.copyOfRange(message, SEALED_KEY_BYTES, message.length));
    return Credentials.verify(payload, remoteStatic);
  }

  Ciphers split(boolean initiator) {
    CipherState second = new CipherState(derive(EMPTY));
    CipherState first = new CipherState(chain);
    return initiator ? new Ciphers(first, second) : new Ciphers(second, first);
  }

  private byte[] readEphemeral(byte[] message) {
    remoteEphemeral = head(message, DhKey.BYTES);
    mixHash(remoteEphemeral);
    return Arrays.copyOfRange(message, DhKey.BYTES, message.length);
  }

  private static byte[] head(byte[] message, int length) {
    if (message.length < length) {
      throw new MalformedException("a Noise handshake message is cut short");
    }
    return Arrays.copyOf(message, length);
  }

  private byte[] seal(byte[] plain) {
    byte[] sealed = requireNonNull(cipher).encrypt(transcript, plain);
    mixHash(sealed);
    return sealed;
  }

  private byte[] open(byte[] sealed) {
    byte[] plain = requireNonNull(cipher).decrypt(transcript, sealed);
    mixHash(sealed);
    return plain;
  }

  private void mixHash(byte[] data) {
    transcript = HashFunction.SHA2_256.hash(concatenate(transcript, data)).digest();
  }

  private void mixKey(byte[] secret) {
    cipher = new CipherState(derive(secret));
  }

  /** Advances the chaining key, and returns HKDF's second output. */
  private byte[] derive(byte[] secret) {
    HKDFBytesGenerator hkdf = new HKDFBytesGenerator(new SHA256Digest());
    hkdf.init(new HKDFParameters(secret, chain, EMPTY));
    byte[] both = new byte[2 * KEY_BYTES];
    hkdf.generateBytes(both, 0, both.length);
    chain = Arrays.copyOf(both, KEY_BYTES);
    return Arrays.copyOfRange(both, KEY_BYTES, both.length);
  }
}

package io.startrail.testbed.kubo;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Multihash;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.Base64;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.util.Arrays;

/** A test node's Ed25519 key, as a repo's config holds it. */
public final class Identity {
  private final Ed25519PrivateKeyParameters key;

  private Identity(Ed25519PrivateKeyParameters key) {
    this.key = key;
  }

  public static Identity random() {
    return new Identity(new Ed25519PrivateKeyParameters(new SecureRandom()));
  }

  /** The same in every run, so that a node has the same place in the DHT in each arm. */
  public static Identity seeded(long seed, String name) {
    byte[] text = (seed + " " + name).getBytes(UTF_8);
    SHA256Digest digest = new SHA256Digest();
    digest.update(text, 0, text.length);
    byte[] secret = new byte[digest.getDigestSize()];
    digest.doFinal(secret, 0);
    return new Identity(new Ed25519PrivateKeyParameters(secret));
  }

  public String peerId() {
    return Multihash.of(0, protobuf(publicKey())).toString();
  }

  /** The secret alone, as Nabu writes it. */
  public String privKeyForNabu() {
    return Base64.getEncoder().encodeToString(protobuf(key.getEncoded()));
  }

  /** The secret and then the public key. */
  String privKeyForKubo() {
    return Base64.getEncoder()
        .encodeToString(protobuf(Arrays.concatenate(key.getEncoded(), publicKey())));
  }

  private byte[] publicKey() {
    return key.generatePublicKey().getEncoded();
  }

  /** The message {type: Ed25519, data: key}. */
  private static byte[] protobuf(byte[] key) {
    byte[] header = {0x08, 0x01, 0x12, (byte) key.length};
    return ByteBuffer.allocate(header.length + key.length).put(header).put(key).array();
  }
}

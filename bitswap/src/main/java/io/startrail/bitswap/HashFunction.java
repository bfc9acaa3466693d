package io.startrail.bitswap;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.digests.Blake2bDigest;
import org.bouncycastle.crypto.digests.Blake3Digest;
import org.jspecify.annotations.Nullable;

/** The hash functions whose blocks can be verified. */
public enum HashFunction {
  SHA2_256(0x12, 32, 32),
  SHA2_512(0x13, 64, 64),
  BLAKE2B_256(0xb220, 32, 32),
  BLAKE3(0x1e, 32, 64);

  /** Shorter digests are open to collisions, and Kubo refuses them too. */
  public static final int MIN_DIGEST_BYTES = 20;

  private static final int PIECE_BYTES = 4096;
  private static final HashFunction[] ALL = values();

  private final int code;
  private final int usualLength;
  private final int maxLength;

  HashFunction(int code, int usualLength, int maxLength) {
    this.code = code;
    this.usualLength = usualLength;
    this.maxLength = maxLength;
  }

  /** Returns null unless a digest of this code and length can be verified. */
  public static @Nullable HashFunction of(long code, long length) {
    for (HashFunction function : ALL) {
      if (function.code == code && length >= MIN_DIGEST_BYTES && length <= function.maxLength) {
        return function;
      }
    }
    return null;
  }

  public Multihash hash(byte[] data) {
    return hash(ByteBuffer.wrap(data), usualLength);
  }

  /** Consumes the buffer. */
  Multihash hash(ByteBuffer data, int length) {
    byte[] digest =
        switch (this) {
          case SHA2_256 -> platformDigest("SHA-256", data);
          case SHA2_512 -> platformDigest("SHA-512", data);
          case BLAKE2B_256 -> libraryDigest(new Blake2bDigest(256), data);
          case BLAKE3 -> libraryDigest(new Blake3Digest(length * Byte.SIZE), data);
        };
    return Multihash.of(code, Arrays.copyOf(digest, length));
  }

  private static byte[] platformDigest(String algorithm, ByteBuffer data) {
    try {
      MessageDigest digest = MessageDigest.getInstance(algorithm);
      digest.update(data);
      return digest.digest();
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this JVM lacks " + algorithm, e);
    }
  }

  private static byte[] libraryDigest(Digest digest, ByteBuffer data) {
    byte[] result = new byte[digest.getDigestSize()];
    byte[] piece = new byte[Math.min(data.remaining(), PIECE_BYTES)];
    while (data.hasRemaining()) {
      int length = Math.min(data.remaining(), piece.length);
      data.get(piece, 0, length);
      digest.update(piece, 0, length);
    }
    digest.doFinal(result, 0);
    return result;
  }
}

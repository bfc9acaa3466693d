package io.startrail.node.secure;

import io.startrail.bitswap.MalformedException;
import java.security.GeneralSecurityException;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.util.Pack;

/** ChaCha20-Poly1305 under one key, with Noise's counting nonce. */
final class CipherState {
  static final int TAG_BYTES = 16;

  private final SecretKeySpec key;
  private final Cipher cipher;
  private long counter;

  CipherState(byte[] key) {
    this.key = new SecretKeySpec(key, "ChaCha20");
    try {
      this.cipher = Cipher.getInstance("ChaCha20-Poly1305");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this JVM lacks ChaCha20-Poly1305", e);
    }
  }

  byte[] encrypt(byte[] associated, byte[] plain) {
    try {
      return next(Cipher.ENCRYPT_MODE, associated).doFinal(plain);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("encryption failed", e);
    }
  }

  byte[] decrypt(byte[] associated, byte[] sealed) {
    if (sealed.length < TAG_BYTES) {
      throw new MalformedException("a Noise message is cut short");
    }
    try {
      return next(Cipher.DECRYPT_MODE, associated).doFinal(sealed);
    } catch (GeneralSecurityException e) {
      throw new MalformedException("a Noise message is not authentic");
    }
  }

  private Cipher next(int mode, byte[] associated) throws GeneralSecurityException {
    byte[] nonce = new byte[12];
    Pack.longToLittleEndian(counter++, nonce, 4);
    cipher.init(mode, key, new IvParameterSpec(nonce));
    cipher.updateAAD(associated);
    return cipher;
  }
}

package io.startrail.node.secure;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * Tells whether AES-GCM can be fast in this JVM, and warms it up. The JDK uses the processor's AES
 * instructions only in code that the C2 compiler has compiled, which takes thousands of calls,
 * whatever their size. Until then, and on a processor without them, AES is far slower than Noise's
 * cipher.
 */
public final class FastAes {
  private static final int WARM_UP_RECORDS = 20_000;
  private static final int WARM_UP_BYTES = 53;

  private static boolean isWarm;

  private FastAes() {}

  public static boolean isPossible() {
    try {
      HotSpotDiagnosticMXBean jvm =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return jvm.getVMOption("UseAES").getValue().equals("true")
          && jvm.getVMOption("TieredStopAtLevel").getValue().equals("4");
    } catch (RuntimeException | LinkageError notHotSpot) {
      return false;
    }
  }

  /**
   * Encrypts and decrypts enough tiny records for C2 to compile the cipher, once for the process.
   */
  public static synchronized void warmUp() throws GeneralSecurityException {
    if (isWarm) {
      return;
    }
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    SecretKeySpec key = new SecretKeySpec(new byte[16], "AES");
    ByteBuffer nonce = ByteBuffer.allocate(12);
    ByteBuffer record = ByteBuffer.allocate(2 * WARM_UP_BYTES);
    for (int i = 0; i < 2 * WARM_UP_RECORDS; i++) {
      boolean sealing = i % 2 == 0;
      GCMParameterSpec spec = new GCMParameterSpec(128, nonce.putInt(0, i / 2).array());
      cipher.init(sealing ? Cipher.ENCRYPT_MODE : Cipher.DECRYPT_MODE, key, spec);
      cipher.updateAAD(new byte[5]);
      ByteBuffer in = record.duplicate().position(0).limit(WARM_UP_BYTES + (sealing ? 0 : 16));
      cipher.doFinal(in, record.clear());
    }
    isWarm = true;
  }
}

package io.startrail.bitswap;

import com.apicatalog.multibase.Multibase;
import com.apicatalog.multibase.MultibaseDecoder;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Locale;

/** Text encodings of identifiers. Bad text always throws {@link MalformedException}. */
public final class Bases {
  /** Base58 and base36 decode in quadratic time, so length is checked first. */
  private static final String BASE32_DIGITS = "abcdefghijklmnopqrstuvwxyz234567";

  private static final int MAX_CHARS = 1200;

  private static final MultibaseDecoder DECODER = MultibaseDecoder.getInstance();

  private Bases() {}

  public static String toBase58(byte[] bytes) {
    return Multibase.BASE_58_BTC.encode(bytes).substring(1);
  }

  public static byte[] fromBase58(String text) {
    return fromMultibase("z" + text);
  }

  /** Lower-case base32 behind its multibase prefix {@code b}. */
  public static String toMultibase32(byte[] bytes) {
    // The multibase library garbles bytes of 0x80 and above. Bouncy Castle's text would need its
    // case and padding changed, which made this a twentieth of a gateway's response.
    StringBuilder text = new StringBuilder(2 + bytes.length * 8 / 5).append('b');
    int pending = 0;
    int bits = 0;
    for (byte next : bytes) {
      pending = pending << 8 | (next & 0xff);
      for (bits += 8; bits >= 5; bits -= 5) {
        text.append(BASE32_DIGITS.charAt(pending >> (bits - 5) & 31));
      }
    }
    if (bits > 0) {
      text.append(BASE32_DIGITS.charAt(pending << (5 - bits) & 31));
    }
    return text.toString();
  }

  public static byte[] fromMultibase(String text) {
    if (text.length() < 2 || text.length() > MAX_CHARS) {
      throw new MalformedException("an identifier has 2 to " + MAX_CHARS + " characters");
    }
    if (!text.chars().allMatch(c -> c > ' ' && c < 0x7f)) {
      throw new MalformedException("an identifier has printable ASCII only, and no spaces");
    }
    try {
      return text.toLowerCase(Locale.ROOT).startsWith("k")
          ? fromBase36(text.substring(1))
          : DECODER.decode(text);
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new MalformedException("it is not base58, base32, base36, base16 or base64 text");
    }
  }

  // The library has no base36, which IPNS keys and subdomain gateways use.
  private static byte[] fromBase36(String digits) {
    if (!digits.chars().allMatch(Character::isLetterOrDigit)) {
      throw new NumberFormatException();
    }
    byte[] signed = new BigInteger(digits, 36).toByteArray();
    return signed[0] == 0 ? Arrays.copyOfRange(signed, 1, signed.length) : signed;
  }
}

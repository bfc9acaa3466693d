package io.startrail.bitswap;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a message holds besides public wants, blocks and presences, kept as wire bytes so that it
 * can be passed on unchanged: items that carry Nabu's {@code auth} field, items whose CID is
 * malformed, and other fields. Private items thus never reach code that counts, fetches or serves.
 */
public final class Opaque {
  public static final Opaque NONE = new Opaque(new byte[0], new byte[0]);

  final byte[] wantlistFields;
  final byte[] messageFields;

  Opaque(byte[] wantlistFields, byte[] messageFields) {
    this.wantlistFields = wantlistFields;
    this.messageFields = messageFields;
  }

  public boolean isEmpty() {
    return wantlistFields.length == 0 && messageFields.length == 0;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Opaque that
        && Arrays.equals(wantlistFields, that.wantlistFields)
        && Arrays.equals(messageFields, that.messageFields);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(wantlistFields) + Arrays.hashCode(messageFields);
  }
}

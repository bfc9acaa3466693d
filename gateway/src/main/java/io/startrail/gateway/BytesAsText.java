package io.startrail.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;

/** Lets a pattern read bytes, each as one character, without a copy of them. */
record BytesAsText(ByteBuffer bytes) implements CharSequence {
  @Override
  public int length() {
    return bytes.limit();
  }

  @Override
  public char charAt(int index) {
    return (char) Byte.toUnsignedInt(bytes.get(index));
  }

  @Override
  public CharSequence subSequence(int start, int end) {
    return new BytesAsText(bytes.slice(start, end - start));
  }

  @Override
  public String toString() {
    return new String(bytes.array(), bytes.arrayOffset(), length(), ISO_8859_1);
  }
}

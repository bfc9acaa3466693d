package io.startrail.hooks.nabu;

import io.startrail.bitswap.Varint;
import java.nio.ByteBuffer;

/** The three fields of a DHT message that the binding writes. */
final class DhtWire {
  static final int ADD_PROVIDER = 2;
  static final int GET_PROVIDERS = 3;
  static final int FIND_NODE = 4;

  private static final byte TYPE_TAG = 1 << 3;
  private static final byte KEY_TAG = 2 << 3 | 2;
  private static final byte PROVIDER_TAG = 9 << 3 | 2;

  private DhtWire() {}

  static byte[] request(int type, byte[] key) {
    return append(new byte[] {TYPE_TAG, (byte) type}, KEY_TAG, key);
  }

  static byte[] withProvider(byte[] message, byte[] record) {
    return append(message, PROVIDER_TAG, record);
  }

  private static byte[] append(byte[] message, byte tag, byte[] value) {
    ByteBuffer out =
        ByteBuffer.allocate(message.length + 1 + Varint.size(value.length) + value.length);
    return Varint.write(out.put(message).put(tag), value.length).put(value).array();
  }
}

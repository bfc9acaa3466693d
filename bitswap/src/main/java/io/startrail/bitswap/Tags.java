package io.startrail.bitswap;

/** The protobuf tags of a Bitswap message: field number, then wire type in the low three bits. */
final class Tags {
  private static final int BYTES = 2;

  static final int WANTLIST = 1 << 3 | BYTES;
  static final int PAYLOAD = 3 << 3 | BYTES;
  static final int PRESENCE = 4 << 3 | BYTES;

  static final int ENTRY = 1 << 3 | BYTES;
  static final int FULL = 2 << 3;

  static final int ENTRY_CID = 1 << 3 | BYTES;
  static final int ENTRY_PRIORITY = 2 << 3;
  static final int ENTRY_CANCEL = 3 << 3;
  static final int ENTRY_TYPE = 4 << 3;
  static final int ENTRY_SEND_DONT_HAVE = 5 << 3;
  static final int ENTRY_AUTH = 6 << 3 | BYTES;

  static final int PAYLOAD_PREFIX = 1 << 3 | BYTES;
  static final int PAYLOAD_DATA = 2 << 3 | BYTES;
  static final int PAYLOAD_AUTH = 3 << 3 | BYTES;

  static final int PRESENCE_CID = 1 << 3 | BYTES;
  static final int PRESENCE_TYPE = 2 << 3;
  static final int PRESENCE_AUTH = 3 << 3 | BYTES;

  private Tags() {}
}

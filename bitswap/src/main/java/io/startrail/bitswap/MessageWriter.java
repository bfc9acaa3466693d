package io.startrail.bitswap;

import static com.google.protobuf.CodedOutputStream.computeByteArraySizeNoTag;
import static com.google.protobuf.CodedOutputStream.computeInt32SizeNoTag;

import com.google.protobuf.CodedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;

/**
 * Encodes one Bitswap message into an array of the exact size, so each block's data is copied once.
 * The sizes rely on every tag being one byte long.
 */
final class MessageWriter {
  private MessageWriter() {}

  static byte[] write(Message message) {
    try {
      byte[] wantlist = wantlist(message);
      byte[] presences = presences(message);
      byte[] opaque = message.opaque().messageFields;
      int size = presences.length + opaque.length + (wantlist.length > 0 ? sizeOf(wantlist) : 0);
      for (Block block : message.blocks()) {
        size += 1 + computeInt32SizeNoTag(sizeOf(block)) + sizeOf(block);
      }

      byte[] wire = new byte[size];
      CodedOutputStream out = CodedOutputStream.newInstance(wire);
      if (wantlist.length > 0) {
        bytes(out, Tags.WANTLIST, wantlist);
      }
      for (Block block : message.blocks()) {
        number(out, Tags.PAYLOAD, sizeOf(block));
        bytes(out, Tags.PAYLOAD_PREFIX, block.prefix());
        bytes(out, Tags.PAYLOAD_DATA, block.data());
      }
      out.writeRawBytes(presences);
      out.writeRawBytes(opaque);
      out.checkNoSpaceLeft();
      return wire;
    } catch (IOException e) {
      throw new UncheckedIOException("encoding in memory failed", e);
    }
  }

  private static byte[] wantlist(Message message) throws IOException {
    ByteArrayOutputStream result = new ByteArrayOutputStream();
    CodedOutputStream out = CodedOutputStream.newInstance(result, 128);
    for (Want want : message.wants()) {
      byte[] cid = want.cid().toBytes();
      int cancel = want.cancel() ? 1 : 0;
      int type = want.type() == Want.Type.HAVE ? 1 : 0;
      int sendDontHave = want.sendDontHave() ? 1 : 0;
      int flags = sizeOf(cancel) + sizeOf(type) + sizeOf(sendDontHave);
      number(out, Tags.ENTRY, sizeOf(cid) + sizeOf(want.priority()) + flags);
      bytes(out, Tags.ENTRY_CID, cid);
      number(out, Tags.ENTRY_PRIORITY, want.priority());
      number(out, Tags.ENTRY_CANCEL, cancel);
      number(out, Tags.ENTRY_TYPE, type);
      number(out, Tags.ENTRY_SEND_DONT_HAVE, sendDontHave);
    }
    out.writeRawBytes(message.opaque().wantlistFields);
    number(out, Tags.FULL, message.full() ? 1 : 0);
    out.flush();
    return result.toByteArray();
  }

  private static byte[] presences(Message message) throws IOException {
    ByteArrayOutputStream result = new ByteArrayOutputStream();
    CodedOutputStream out = CodedOutputStream.newInstance(result, 128);
    for (Presence presence : message.presences()) {
      byte[] cid = presence.cid().toBytes();
      int type = presence.have() ? 0 : 1;
      number(out, Tags.PRESENCE, sizeOf(cid) + sizeOf(type));
      bytes(out, Tags.PRESENCE_CID, cid);
      number(out, Tags.PRESENCE_TYPE, type);
    }
    out.flush();
    return result.toByteArray();
  }

  private static void bytes(CodedOutputStream out, int tag, byte[] value) throws IOException {
    out.writeUInt32NoTag(tag);
    out.writeByteArrayNoTag(value);
  }

  // Proto3 leaves zero out.
  private static void number(CodedOutputStream out, int tag, int value) throws IOException {
    if (value != 0) {
      out.writeUInt32NoTag(tag);
      out.writeInt32NoTag(value);
    }
  }

  private static int sizeOf(Block block) {
    return sizeOf(block.prefix()) + sizeOf(block.data());
  }

  private static int sizeOf(byte[] value) {
    return 1 + computeByteArraySizeNoTag(value);
  }

  private static int sizeOf(int value) {
    return value == 0 ? 0 : 1 + computeInt32SizeNoTag(value);
  }
}

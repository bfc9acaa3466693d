package io.startrail.bitswap;

import com.google.protobuf.CodedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decodes one Bitswap message. Every message that the host gets passes through here, on its network
 * thread, so this reads protobuf directly: a block's data is copied once, a flood of items is
 * refused at the limit, and what is not ours to read keeps its bytes as {@link Opaque}.
 *
 * <p>The method for each kind of item returns whether it understood the item.
 */
final class MessageReader {
  private static final byte[] EMPTY = {};

  private final byte[] wire;
  private final CodedInputStream in;
  private final List<Want> wants = new ArrayList<>();
  private final List<Block> blocks = new ArrayList<>();
  private final List<Presence> presences = new ArrayList<>();
  private final ByteArrayOutputStream opaqueWantlist = new ByteArrayOutputStream(0);
  private final ByteArrayOutputStream opaqueMessage = new ByteArrayOutputStream(0);
  private boolean full;
  private int items;

  private MessageReader(byte[] wire) {
    this.wire = wire;
    this.in = CodedInputStream.newInstance(wire);
  }

  static Message read(byte[] wire) {
    if (wire.length > Message.MAX_BYTES) {
      throw new MalformedException(
          "a message of " + wire.length + " bytes is over the limit of " + Message.MAX_BYTES);
    }
    try {
      return new MessageReader(wire).message();
    } catch (IOException e) {
      throw new MalformedException("a message is not valid protobuf: " + e.getMessage());
    }
  }

  private Message message() throws IOException {
    while (!in.isAtEnd()) {
      int start = in.getTotalBytesRead();
      int tag = in.readTag();
      boolean understood =
          switch (tag) {
            case Tags.WANTLIST -> wantlist();
            case Tags.PAYLOAD -> block();
            case Tags.PRESENCE -> presence();
            default -> skip(tag);
          };
      if (!understood) {
        opaqueMessage.write(wire, start, in.getTotalBytesRead() - start);
      }
    }
    Opaque opaque =
        opaqueWantlist.size() + opaqueMessage.size() == 0
            ? Opaque.NONE
            : new Opaque(opaqueWantlist.toByteArray(), opaqueMessage.toByteArray());
    return new Message(wants, full, blocks, presences, opaque);
  }

  private boolean wantlist() throws IOException {
    int outer = in.pushLimit(in.readRawVarint32());
    while (!in.isAtEnd()) {
      int start = in.getTotalBytesRead();
      int tag = in.readTag();
      if (tag == Tags.FULL) {
        full = in.readBool();
      } else if (!(tag == Tags.ENTRY ? want() : skip(tag))) {
        opaqueWantlist.write(wire, start, in.getTotalBytesRead() - start);
      }
    }
    in.popLimit(outer);
    return true;
  }

  private boolean want() throws IOException {
    int outer = enterItem();
    byte[] cidBytes = EMPTY;
    int priority = 0;
    int type = 0;
    boolean cancel = false;
    boolean sendDontHave = false;
    boolean isPrivate = false;
    while (!in.isAtEnd()) {
      int tag = in.readTag();
      switch (tag) {
        case Tags.ENTRY_CID -> cidBytes = in.readByteArray();
        case Tags.ENTRY_PRIORITY -> priority = in.readInt32();
        case Tags.ENTRY_CANCEL -> cancel = in.readBool();
        case Tags.ENTRY_TYPE -> type = in.readEnum();
        case Tags.ENTRY_SEND_DONT_HAVE -> sendDontHave = in.readBool();
        case Tags.ENTRY_AUTH -> isPrivate |= in.readByteArray().length > 0;
        default -> skip(tag);
      }
    }
    in.popLimit(outer);
    Cid cid = isPrivate || (type != 0 && type != 1) ? null : cidOrNull(cidBytes);
    Want.Type wantType = type == 0 ? Want.Type.BLOCK : Want.Type.HAVE;
    return cid != null && wants.add(new Want(cid, wantType, priority, sendDontHave, cancel));
  }

  private boolean block() throws IOException {
    int outer = enterItem();
    byte[] prefix = EMPTY;
    byte[] data = EMPTY;
    boolean isPrivate = false;
    while (!in.isAtEnd()) {
      int tag = in.readTag();
      switch (tag) {
        case Tags.PAYLOAD_PREFIX -> prefix = in.readByteArray();
        case Tags.PAYLOAD_DATA -> data = in.readByteArray();
        case Tags.PAYLOAD_AUTH -> isPrivate |= in.readByteArray().length > 0;
        default -> skip(tag);
      }
    }
    in.popLimit(outer);
    return !isPrivate && blocks.add(new Block(prefix, data));
  }

  private boolean presence() throws IOException {
    int outer = enterItem();
    byte[] cidBytes = EMPTY;
    int type = 0;
    boolean isPrivate = false;
    while (!in.isAtEnd()) {
      int tag = in.readTag();
      switch (tag) {
        case Tags.PRESENCE_CID -> cidBytes = in.readByteArray();
        case Tags.PRESENCE_TYPE -> type = in.readEnum();
        case Tags.PRESENCE_AUTH -> isPrivate |= in.readByteArray().length > 0;
        default -> skip(tag);
      }
    }
    in.popLimit(outer);
    Cid cid = isPrivate || (type != 0 && type != 1) ? null : cidOrNull(cidBytes);
    return cid != null && presences.add(new Presence(cid, type == 0));
  }

  /** Counts the item, and confines reading to it. Returns the limit to restore at its end. */
  private int enterItem() throws IOException {
    if (++items > Message.MAX_ITEMS) {
      throw new MalformedException(
          "a message has more than " + Message.MAX_ITEMS + " wants, blocks and presences");
    }
    return in.pushLimit(in.readRawVarint32());
  }

  /** Returns false, as a skipped field was not understood. */
  private boolean skip(int tag) throws IOException {
    if (!in.skipField(tag)) {
      throw new IOException("a group ends that never began");
    }
    return false;
  }

  private static @Nullable Cid cidOrNull(byte[] bytes) {
    try {
      return Cid.decode(bytes);
    } catch (MalformedException e) {
      return null;
    }
  }
}

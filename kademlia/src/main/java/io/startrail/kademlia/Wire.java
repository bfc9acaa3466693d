package io.startrail.kademlia;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.WireFormat;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Varint;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A message's protobuf form. What is past a limit is skipped, so a large one costs no memory. */
final class Wire {
  static final int MAX_CLOSER = 64;
  static final int MAX_PROVIDERS = 128;

  /** An IPNS record has at most 10 KiB. */
  private static final int MAX_FIELD_BYTES = 16 << 10;

  // Tags: a field's number, and its wire type in the low three bits.
  private static final int TYPE = 1 << 3;
  private static final int KEY = 2 << 3 | 2;
  private static final int RECORD = 3 << 3 | 2;
  private static final int CLOSER = 8 << 3 | 2;
  private static final int PROVIDERS = 9 << 3 | 2;

  // A record has a key and a value, and a peer an ID and addresses.
  private static final int NAME = 1 << 3 | 2;
  private static final int ITEM = 2 << 3 | 2;

  private static final byte[] NONE = {};

  /** The shape that records and peers share. */
  private static final class Entry {
    byte[] name = NONE;
    final List<byte[]> items = new ArrayList<>();
  }

  private Wire() {}

  static DhtMessage decode(byte[] wire, Scope sender, boolean whole) {
    CodedInputStream in = CodedInputStream.newInstance(wire);
    int type = 0;
    byte[] key = NONE;
    Entry record = new Entry();
    List<Contact> closer = new ArrayList<>();
    List<Contact> providers = new ArrayList<>();
    int closerRead = 0;
    int providersRead = 0;
    try {
      while (!in.isAtEnd()) {
        int tag = in.readTag();
        if (tag == TYPE) {
          type = in.readInt32();
        } else if (tag == KEY) {
          key = readBytes(in);
        } else if (tag == RECORD) {
          record = readEntry(in);
        } else if (tag == CLOSER && closerRead++ < MAX_CLOSER) {
          addPeer(readEntry(in), sender, closer);
        } else if (tag == PROVIDERS && providersRead++ < MAX_PROVIDERS) {
          addPeer(readEntry(in), sender, providers);
        } else {
          skip(in, tag);
        }
      }
    } catch (IOException e) {
      if (whole) {
        throw new MalformedException("a message is not valid protobuf: " + e.getMessage());
      }
    }
    // A reply may leave its key out.
    boolean forThisKey = key.length == 0 || Arrays.equals(record.name, key);
    byte[] value = forThisKey && !record.items.isEmpty() ? record.items.get(0) : NONE;
    return new DhtMessage(type, key, value, closer, providers);
  }

  private static Entry readEntry(CodedInputStream in) throws IOException {
    Entry entry = new Entry();
    int outer = in.pushLimit(in.readRawVarint32());
    int kept = 0;
    while (!in.isAtEnd()) {
      int tag = in.readTag();
      if (tag == NAME) {
        entry.name = readBytes(in);
      } else if (tag == ITEM && entry.items.size() < Contact.MAX_READ && kept < MAX_FIELD_BYTES) {
        byte[] item = readBytes(in);
        kept += item.length;
        entry.items.add(item);
      } else {
        skip(in, tag);
      }
    }
    in.popLimit(outer);
    return entry;
  }

  /** Empty if it is too long. */
  private static byte[] readBytes(CodedInputStream in) throws IOException {
    int length = in.readRawVarint32();
    if (length <= MAX_FIELD_BYTES) {
      return in.readRawBytes(length);
    }
    in.skipRawBytes(length);
    return NONE;
  }

  private static void skip(CodedInputStream in, int tag) throws IOException {
    if (WireFormat.getTagWireType(tag) == WireFormat.WIRETYPE_START_GROUP || !in.skipField(tag)) {
      throw new IOException("groups are not used");
    }
  }

  private static void addPeer(Entry peer, Scope sender, List<Contact> peers) {
    try {
      peers.add(
          new Contact(
              PeerId.decode(peer.name), Contact.decodeAddresses(peer.items, sender), sender));
    } catch (MalformedException e) {
      // The sender only relays these, so one bad entry says nothing of the rest.
    }
  }

  // Protobuf's own writer would start java.util.logging in the host.
  static byte[] encode(DhtMessage message, Scope receiver) {
    int peers = message.closer().size() + message.providers().size();
    ByteArrayOutputStream out = new ByteArrayOutputStream(128 + 64 * peers);
    out.write(TYPE);
    writeVarint(out, Integer.toUnsignedLong(message.type()));
    write(out, KEY, message.key());
    if (message.value().length > 0) {
      writeEntry(out, RECORD, message.key(), List.of(message.value()));
    }
    message.closer().forEach(peer -> writePeer(out, CLOSER, peer, receiver));
    message.providers().forEach(peer -> writePeer(out, PROVIDERS, peer, receiver));
    return out.toByteArray();
  }

  private static void writePeer(ByteArrayOutputStream out, int tag, Contact peer, Scope receiver) {
    List<byte[]> addresses = new ArrayList<>(peer.addresses().size());
    for (Multiaddr address : peer.addresses()) {
      if (receiver.admits(address.scope())) {
        addresses.add(address.toBytes());
      }
    }
    writeEntry(out, tag, peer.id().toBytes(), addresses);
  }

  private static void writeEntry(
      ByteArrayOutputStream out, int tag, byte[] name, List<byte[]> items) {
    int length = sizeOf(name);
    for (byte[] item : items) {
      length += sizeOf(item);
    }
    out.write(tag);
    writeVarint(out, length);
    write(out, NAME, name);
    items.forEach(item -> write(out, ITEM, item));
  }

  private static int sizeOf(byte[] field) {
    return 1 + Varint.size(field.length) + field.length;
  }

  private static void write(ByteArrayOutputStream out, int tag, byte[] field) {
    out.write(tag);
    writeVarint(out, field.length);
    out.writeBytes(field);
  }

  private static void writeVarint(ByteArrayOutputStream out, long value) {
    out.writeBytes(Varint.write(ByteBuffer.allocate(Varint.size(value)), value).array());
  }
}

package io.startrail.kademlia;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.wire.FieldReader;
import io.startrail.wire.FieldWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Reads and writes the protobuf form of a {@link DhtMessage}. What is past a limit is skipped
 * unread, so a large message takes no more memory than a usual one.
 */
final class DhtCodec {
  static final int MAX_CLOSER = 64;
  static final int MAX_PROVIDERS = 128;

  /** An IPNS record has at most 10 KiB. */
  private static final int MAX_FIELD_BYTES = 16 << 10;

  // The field numbers of the message, and then of each one that is nested in it.
  private static final int TYPE = 1;
  private static final int KEY = 2;
  private static final int RECORD = 3;
  private static final int CLOSER = 8;
  private static final int PROVIDERS = 9;
  private static final int RECORD_KEY = 1;
  private static final int RECORD_VALUE = 2;
  private static final int PEER_ID = 1;
  private static final int PEER_ADDRESSES = 2;

  private static final byte[] NONE = {};

  private DhtCodec() {}

  /** Unless the message must be whole, a broken field ends it and what came before is kept. */
  static DhtMessage decode(byte[] wire, Scope sender, boolean mustBeWhole) {
    int type = 0;
    byte[] key = NONE;
    byte[] recordKey = NONE;
    byte[] value = NONE;
    List<Contact> closer = new ArrayList<>();
    List<Contact> providers = new ArrayList<>();
    int closerRead = 0;
    int providersRead = 0;
    FieldReader in = new FieldReader(wire);
    try {
      while (in.next()) {
        if (in.isVarint(TYPE)) {
          type = (int) in.varint();
        } else if (in.isBytes(KEY)) {
          key = bytesUnlessTooLong(in);
        } else if (in.isBytes(RECORD)) {
          recordKey = find(in.message(), RECORD_KEY);
          value = find(in.message(), RECORD_VALUE);
        } else if (in.isBytes(CLOSER) && closerRead++ < MAX_CLOSER) {
          readPeer(in.message(), sender).ifPresent(closer::add);
        } else if (in.isBytes(PROVIDERS) && providersRead++ < MAX_PROVIDERS) {
          readPeer(in.message(), sender).ifPresent(providers::add);
        }
      }
    } catch (MalformedException e) {
      if (mustBeWhole) {
        throw e;
      }
    }
    // A reply may leave its key out.
    boolean recordIsForKey = key.length == 0 || Arrays.equals(recordKey, key);
    return new DhtMessage(type, key, recordIsForKey ? value : NONE, closer, providers);
  }

  static byte[] encode(DhtMessage message, Scope receiver) {
    FieldWriter out = new FieldWriter().varint(TYPE, message.type()).bytes(KEY, message.key());
    if (message.value().length > 0) {
      out.message(
          RECORD,
          new FieldWriter().bytes(RECORD_KEY, message.key()).bytes(RECORD_VALUE, message.value()));
    }
    message.closer().forEach(peer -> out.message(CLOSER, writePeer(peer, receiver)));
    message.providers().forEach(peer -> out.message(PROVIDERS, writePeer(peer, receiver)));
    return out.toBytes();
  }

  /** Empty if the peer's ID is unreadable. The sender only relays it, so the others still count. */
  private static Optional<Contact> readPeer(FieldReader in, Scope sender) {
    byte[] id = NONE;
    List<byte[]> addresses = new ArrayList<>();
    int addressBytes = 0;
    while (in.next()) {
      boolean hasRoom = addresses.size() < Contact.MAX_READ && addressBytes < MAX_FIELD_BYTES;
      if (in.isBytes(PEER_ID)) {
        id = bytesUnlessTooLong(in);
      } else if (in.isBytes(PEER_ADDRESSES) && hasRoom) {
        byte[] address = bytesUnlessTooLong(in);
        addressBytes += address.length;
        addresses.add(address);
      }
    }
    try {
      return Optional.of(
          new Contact(PeerId.decode(id), Contact.decodeAddresses(addresses, sender), sender));
    } catch (MalformedException e) {
      return Optional.empty();
    }
  }

  private static FieldWriter writePeer(Contact peer, Scope receiver) {
    FieldWriter out = new FieldWriter().bytes(PEER_ID, peer.id().toBytes());
    for (Multiaddr address : peer.addresses()) {
      if (receiver.admits(address.scope())) {
        out.bytes(PEER_ADDRESSES, address.toBytes());
      }
    }
    return out;
  }

  private static byte[] find(FieldReader in, int number) {
    byte[] found = NONE;
    while (in.next()) {
      if (in.isBytes(number)) {
        found = bytesUnlessTooLong(in);
      }
    }
    return found;
  }

  private static byte[] bytesUnlessTooLong(FieldReader in) {
    return in.length() <= MAX_FIELD_BYTES ? in.bytes() : NONE;
  }
}

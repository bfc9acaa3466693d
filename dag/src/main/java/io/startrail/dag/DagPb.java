package io.startrail.dag;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.CodedInputStream;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Reads dag-pb. It allows no unknown field, which tells it from other bytes. */
final class DagPb {
  private static final int DATA = 1 << 3 | 2;
  private static final int LINK = 2 << 3 | 2;
  private static final int LINK_HASH = 1 << 3 | 2;
  private static final int LINK_NAME = 2 << 3 | 2;
  private static final int LINK_SIZE = 3 << 3;

  private DagPb() {}

  static Node read(byte[] block) {
    CodedInputStream in = CodedInputStream.newInstance(block);
    List<Link> links = new ArrayList<>();
    int dataStart = 0;
    int dataLength = 0;
    try {
      while (!in.isAtEnd()) {
        int tag = in.readTag();
        if (tag == DATA) {
          dataLength = in.readRawVarint32();
          dataStart = in.getTotalBytesRead();
          in.skipRawBytes(dataLength);
        } else if (tag == LINK && links.size() < Links.MOST) {
          links.add(readLink(in));
        } else {
          return new Node.Leaf();
        }
      }
    } catch (IOException | MalformedException e) {
      return new Node.Leaf();
    }
    try {
      return UnixFs.read(ByteBuffer.wrap(block, dataStart, dataLength), List.copyOf(links));
    } catch (IOException | MalformedException e) {
      return links.isEmpty() ? new Node.Leaf() : new Node.Linked(Cid.DAG_PB, List.copyOf(links));
    }
  }

  private static Link readLink(CodedInputStream in) throws IOException {
    int outer = in.pushLimit(in.readRawVarint32());
    byte[] hash = {};
    String name = "";
    long size = 0;
    while (!in.isAtEnd()) {
      switch (in.readTag()) {
        case LINK_HASH -> hash = in.readByteArray();
        case LINK_NAME -> name = new String(in.readByteArray(), UTF_8);
        case LINK_SIZE -> size = in.readUInt64();
        default -> throw new MalformedException("not a dag-pb link");
      }
    }
    in.popLimit(outer);
    return new Link(Cid.decode(hash), size < 0 ? Long.MAX_VALUE : size, name);
  }
}

package io.startrail.dag;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.wire.FieldReader;
import io.startrail.wire.FieldWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads and writes dag-pb, a block of links and data. Unlike other protobuf it allows no unknown
 * field, which is how it is told from other bytes.
 */
final class DagPb {
  private static final int DATA = 1;
  private static final int LINK = 2;
  private static final int LINK_HASH = 1;
  private static final int LINK_NAME = 2;
  private static final int LINK_SIZE = 3;

  private DagPb() {}

  static DagNode read(byte[] block) {
    List<Link> links = new ArrayList<>();
    FieldReader data = new FieldReader(new byte[0]);
    try {
      FieldReader in = new FieldReader(block);
      while (in.next()) {
        if (in.isBytes(DATA)) {
          data = in.message();
        } else if (in.isBytes(LINK) && links.size() < Links.MOST) {
          links.add(readLink(in.message()));
        } else {
          return new DagNode.Leaf();
        }
      }
    } catch (MalformedException notDagPb) {
      return new DagNode.Leaf();
    }
    try {
      return UnixFs.read(data, List.copyOf(links));
    } catch (MalformedException notUnixFs) {
      return links.isEmpty()
          ? new DagNode.Leaf()
          : new DagNode.Linked(Cid.DAG_PB, List.copyOf(links));
    }
  }

  /** The canonical form, in which the links come before the data. */
  static byte[] write(List<Link> links, FieldWriter data) {
    FieldWriter out = new FieldWriter();
    for (Link link : links) {
      out.message(
          LINK,
          new FieldWriter()
              .bytes(LINK_HASH, link.cid().toBytes())
              .text(LINK_NAME, link.name())
              .varint(LINK_SIZE, link.size()));
    }
    return out.message(DATA, data).toBytes();
  }

  private static Link readLink(FieldReader in) {
    byte[] hash = {};
    String name = "";
    long size = 0;
    while (in.next()) {
      if (in.isBytes(LINK_HASH)) {
        hash = in.bytes();
      } else if (in.isBytes(LINK_NAME)) {
        name = new String(in.bytes(), UTF_8);
      } else if (in.isVarint(LINK_SIZE)) {
        size = in.varint();
      } else {
        throw new MalformedException("not a dag-pb link");
      }
    }
    return new Link(Cid.decode(hash), size < 0 ? Long.MAX_VALUE : size, name);
  }
}

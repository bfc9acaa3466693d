package io.startrail.cache.prefetch;

import com.google.protobuf.CodedInputStream;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The links of a dag-pb block. It allows no unknown field, which tells it from other bytes. */
final class DagPb {
  private static final int DATA = 1 << 3 | 2;
  private static final int LINK = 2 << 3 | 2;
  private static final int LINK_HASH = 1 << 3 | 2;
  private static final int LINK_NAME = 2 << 3 | 2;
  private static final int LINK_SIZE = 3 << 3;

  /** All links are read so that a directory can be sorted. Real ones take 40 bytes or more. */
  private static final int MOST_LINKS = 65_536;

  private DagPb() {}

  static List<Link> links(byte[] data, int limit) throws IOException {
    CodedInputStream in = CodedInputStream.newInstance(data);
    List<Link> links = new ArrayList<>();
    boolean isDirectory = false;
    while (!in.isAtEnd()) {
      int tag = in.readTag();
      if (tag == DATA) {
        in.skipField(tag);
      } else if (tag == LINK && links.size() < MOST_LINKS) {
        isDirectory |= readLink(in, links);
      } else {
        throw new MalformedException("not dag-pb");
      }
    }
    if (isDirectory) {
      links.sort(Comparator.comparingLong(Link::declaredSize));
    }
    return List.copyOf(links.subList(0, Math.min(limit, links.size())));
  }

  /** Returns whether the link is named, as only a directory's are. */
  private static boolean readLink(CodedInputStream in, List<Link> links) throws IOException {
    int outer = in.pushLimit(in.readRawVarint32());
    byte[] hash = {};
    boolean named = false;
    long size = 0;
    while (!in.isAtEnd()) {
      switch (in.readTag()) {
        case LINK_HASH -> hash = in.readByteArray();
        case LINK_NAME -> named = in.readByteArray().length > 0;
        case LINK_SIZE -> size = in.readUInt64();
        default -> throw new MalformedException("not a dag-pb link");
      }
    }
    in.popLimit(outer);
    links.add(new Link(Cid.decode(hash), size < 0 ? Long.MAX_VALUE : size));
    return named;
  }
}

package io.startrail.dag;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.CodedInputStream;
import io.startrail.bitswap.MalformedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Reads the UnixFS message in a dag-pb block's data, which says what the links are for. */
final class UnixFs {
  private static final int TYPE = 1 << 3;
  private static final int DATA = 2 << 3 | 2;
  private static final int FILE_SIZE = 3 << 3;
  private static final int PART_SIZE = 4 << 3;
  private static final int PACKED_PART_SIZES = 4 << 3 | 2;
  private static final int HASH_TYPE = 5 << 3;
  private static final int FANOUT = 6 << 3;

  private static final int RAW = 0;
  private static final int DIRECTORY = 1;
  private static final int FILE = 2;
  private static final int SYMLINK = 4;
  private static final int SHARD = 5;

  private static final int MURMUR3_X64_64 = 0x22;
  private static final int LARGEST_FANOUT = 1024;

  private UnixFs() {}

  static Node read(ByteBuffer message, List<Link> links) throws IOException {
    CodedInputStream in = CodedInputStream.newInstance(message);
    int type = -1;
    ByteBuffer data = message.slice(0, 0);
    long fileSize = -1;
    List<Long> partSizes = new ArrayList<>();
    long hashType = 0;
    long fanout = 0;
    while (!in.isAtEnd()) {
      int tag = in.readTag();
      switch (tag) {
        case TYPE -> type = in.readEnum();
        case DATA -> {
          int length = in.readRawVarint32();
          int start = message.position() + in.getTotalBytesRead();
          in.skipRawBytes(length);
          data = message.slice(start, length);
        }
        case FILE_SIZE -> fileSize = readSize(in);
        case PART_SIZE -> readPartSize(in, partSizes);
        case PACKED_PART_SIZES -> {
          int outer = in.pushLimit(in.readRawVarint32());
          while (!in.isAtEnd()) {
            readPartSize(in, partSizes);
          }
          in.popLimit(outer);
        }
        case HASH_TYPE -> hashType = in.readUInt64();
        case FANOUT -> fanout = in.readUInt64();
        default -> require(in.skipField(tag), "a group ends that never began");
      }
    }
    return switch (type) {
      case RAW, FILE -> file(fileSize, data, links, partSizes);
      case DIRECTORY -> new Node.Directory(links);
      case SYMLINK -> {
        require(links.isEmpty(), "a symlink has no links");
        yield new Node.Symlink(UTF_8.decode(data).toString());
      }
      case SHARD -> {
        require(hashType == MURMUR3_X64_64, "a shard's hash is murmur3");
        yield shard(fanout, links);
      }
      default -> throw new MalformedException("not UnixFS");
    };
  }

  private static Node file(long declared, ByteBuffer data, List<Link> links, List<Long> partSizes) {
    long sum = data.remaining();
    for (long size : partSizes) {
      sum += size;
      require(sum >= 0, "a file's size is out of range");
    }
    return new Node.File(declared < 0 ? sum : declared, data, links, List.copyOf(partSizes));
  }

  /** A link's name is its slot in hexadecimal, of a fixed width, and then the entry's name. */
  private static Node shard(long fanout, List<Link> prefixed) {
    require(
        fanout > 1 && fanout <= LARGEST_FANOUT && Long.bitCount(fanout) == 1,
        "a shard's fanout is a power of two");
    int width = Long.toHexString(fanout - 1).length();
    List<Link> links = new ArrayList<>(prefixed.size());
    List<Integer> slots = new ArrayList<>(prefixed.size());
    for (Link link : prefixed) {
      String name = link.name();
      require(
          name.length() >= width && name.chars().limit(width).allMatch(HexFormat::isHexDigit),
          "a shard's link begins with its slot");
      slots.add(HexFormat.fromHexDigits(name, 0, width));
      links.add(new Link(link.cid(), link.size(), name.substring(width)));
    }
    return new Node.Shard((int) fanout, List.copyOf(links), List.copyOf(slots));
  }

  private static void readPartSize(CodedInputStream in, List<Long> sizes) throws IOException {
    require(sizes.size() < Links.MOST, "a file has too many parts");
    sizes.add(readSize(in));
  }

  private static long readSize(CodedInputStream in) throws IOException {
    long size = in.readUInt64();
    require(size >= 0, "a size is out of range");
    return size;
  }

  private static void require(boolean holds, String rule) {
    if (!holds) {
      throw new MalformedException(rule);
    }
  }
}

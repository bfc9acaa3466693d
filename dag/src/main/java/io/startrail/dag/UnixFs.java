package io.startrail.dag;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.MalformedException;
import io.startrail.wire.FieldReader;
import io.startrail.wire.FieldWriter;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.SortedMap;

/**
 * Reads and writes UnixFS, the message in a dag-pb block's data that says what its links are for:
 * the parts of a file, or the entries of a directory. {@link DagNode#of} is the way in for reading,
 * and {@link DagWriter} for writing.
 */
public final class UnixFs {
  /** A link to a part of a file, and how many of the file's bytes lie below it. */
  public record Part(Link link, long fileBytes) {}

  // The field numbers.
  private static final int TYPE = 1;
  private static final int DATA = 2;
  private static final int FILE_SIZE = 3;
  private static final int PART_SIZES = 4;
  private static final int HASH_TYPE = 5;
  private static final int FANOUT = 6;

  // The values of the type field.
  private static final int RAW = 0;
  private static final int DIRECTORY = 1;
  private static final int FILE = 2;
  private static final int SYMLINK = 4;
  private static final int SHARD = 5;

  private static final int MURMUR3_X64_64 = 0x22;
  private static final int LARGEST_FANOUT = 1024;

  private UnixFs() {}

  /** The block that joins these parts into a file, or into a larger part of one. */
  public static byte[] writeFile(List<Part> parts) {
    FieldWriter out =
        new FieldWriter()
            .varint(TYPE, FILE)
            .varint(FILE_SIZE, parts.stream().mapToLong(Part::fileBytes).sum());
    parts.forEach(part -> out.varint(PART_SIZES, part.fileBytes()));
    return DagPb.write(parts.stream().map(Part::link).toList(), out);
  }

  /** The block of a directory. The entries must be sorted by name. */
  static byte[] writeDirectory(List<Link> entries) {
    return DagPb.write(entries, new FieldWriter().varint(TYPE, DIRECTORY));
  }

  static byte[] writeSymlink(String target) {
    return DagPb.write(List.of(), new FieldWriter().varint(TYPE, SYMLINK).text(DATA, target));
  }

  /** A shard with 256 slots. Its data has a bit for each one in use, the highest first. */
  static byte[] writeShard(SortedMap<Integer, Link> slots) {
    HexFormat hex = HexFormat.of().withUpperCase();
    byte[] used = new byte[slots.lastKey() / Byte.SIZE + 1];
    List<Link> prefixed = new ArrayList<>();
    slots.forEach(
        (slot, link) -> {
          used[used.length - 1 - slot / Byte.SIZE] |= (byte) (1 << slot % Byte.SIZE);
          prefixed.add(link.named(hex.toHexDigits(slot.byteValue()) + link.name()));
        });
    return DagPb.write(
        prefixed,
        new FieldWriter()
            .varint(TYPE, SHARD)
            .bytes(DATA, used)
            .varint(HASH_TYPE, MURMUR3_X64_64)
            .varint(FANOUT, 1 << Byte.SIZE));
  }

  static DagNode read(FieldReader in, List<Link> links) {
    int type = -1;
    ByteBuffer data = ByteBuffer.allocate(0);
    long fileSize = -1;
    List<Long> partSizes = new ArrayList<>();
    long hashType = 0;
    long fanout = 0;
    while (in.next()) {
      if (in.isVarint(TYPE)) {
        type = (int) in.varint();
      } else if (in.isBytes(DATA)) {
        data = in.view();
      } else if (in.isVarint(FILE_SIZE)) {
        fileSize = checkedSize(in.varint());
      } else if (in.isVarint(PART_SIZES)) {
        addPartSize(in.varint(), partSizes);
      } else if (in.isBytes(PART_SIZES)) {
        in.forEachPacked(size -> addPartSize(size, partSizes));
      } else if (in.isVarint(HASH_TYPE)) {
        hashType = in.varint();
      } else if (in.isVarint(FANOUT)) {
        fanout = in.varint();
      }
    }
    return switch (type) {
      case RAW, FILE -> file(fileSize, data, links, partSizes);
      case DIRECTORY -> new DagNode.Directory(links);
      case SYMLINK -> {
        require(links.isEmpty(), "a symlink has no links");
        yield new DagNode.Symlink(UTF_8.decode(data).toString());
      }
      case SHARD -> {
        require(hashType == MURMUR3_X64_64, "a shard's hash is murmur3");
        yield shard(fanout, links);
      }
      default -> throw new MalformedException("not UnixFS");
    };
  }

  private static DagNode file(
      long declared, ByteBuffer data, List<Link> links, List<Long> partSizes) {
    long sum = data.remaining();
    for (long size : partSizes) {
      sum += size;
      require(sum >= 0, "a file's size is out of range");
    }
    return new DagNode.File(declared < 0 ? sum : declared, data, links, List.copyOf(partSizes));
  }

  /** A link's name is its slot in hexadecimal, of a fixed width, and then the entry's name. */
  private static DagNode shard(long fanout, List<Link> prefixed) {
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
    return new DagNode.Shard((int) fanout, List.copyOf(links), List.copyOf(slots));
  }

  private static void addPartSize(long size, List<Long> sizes) {
    require(sizes.size() < Links.MOST, "a file has too many parts");
    sizes.add(checkedSize(size));
  }

  private static long checkedSize(long size) {
    require(size >= 0, "a size is out of range");
    return size;
  }

  private static void require(boolean holds, String rule) {
    if (!holds) {
      throw new MalformedException(rule);
    }
  }
}

package io.startrail.cache.site;

import com.google.protobuf.CodedOutputStream;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import io.startrail.names.SigningKey;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Makes DAGs and IPNS records, and keeps their blocks. */
final class Publisher {
  record Dag(Cid cid, long size, long fileBytes, List<Dag> children) {
    Multihash key() {
      return cid.multihash();
    }

    List<Multihash> keys() {
      return Stream.concat(
              Stream.of(key()), children.stream().flatMap(child -> child.keys().stream()))
          .distinct()
          .toList();
    }

    String path() {
      return "/ipfs/" + cid;
    }
  }

  private interface Writer {
    void write(CodedOutputStream out) throws IOException;
  }

  private static final int DIRECTORY = 1;
  private static final int FILE = 2;
  private static final int SHARD = 5;

  private final Random random = new Random(1);

  final Map<Multihash, byte[]> blocks = new HashMap<>();
  final SigningKey key = SigningKey.generate(new Random(0));
  final Name.Key name = key.name();
  boolean online = true;
  long bytesSent;

  Dag raw(int size) {
    return add(Cid.RAW, 1, randomBytes(size), size, List.of());
  }

  /** A file of one block, as Kubo adds it by default. */
  Dag v0File(int size) {
    byte[] unixFs =
        protobuf(
            out -> {
              out.writeUInt64(1, FILE);
              out.writeByteArray(2, randomBytes(size));
              out.writeUInt64(3, size);
            });
    return node(0, Map.of(), List.of(), unixFs, size);
  }

  Dag file(int leaves, int leafSize) {
    List<Dag> parts = Stream.generate(() -> raw(leafSize)).limit(leaves).toList();
    byte[] unixFs =
        protobuf(
            out -> {
              out.writeUInt64(1, FILE);
              out.writeUInt64(3, (long) leaves * leafSize);
              for (Dag part : parts) {
                out.writeUInt64(4, part.fileBytes);
              }
            });
    return node(1, Map.of(), parts, unixFs, (long) leaves * leafSize);
  }

  /** Its entries are named 0, 1 and so on. */
  Dag directory(List<Dag> entries) {
    Map<String, Dag> named = new HashMap<>();
    entries.forEach(entry -> named.put(Integer.toString(named.size()), entry));
    int version = entries.stream().allMatch(entry -> entry.cid.version() == 0) ? 0 : 1;
    return node(version, named, List.of(), protobuf(out -> out.writeUInt64(1, DIRECTORY)), 0);
  }

  /** Each name is a slot in two hex digits, followed by the entry's name unless it is a shard. */
  Dag shard(Map<String, Dag> links) {
    byte[] unixFs =
        protobuf(
            out -> {
              out.writeUInt64(1, SHARD);
              out.writeByteArray(2, new byte[] {1});
              out.writeUInt64(5, 0x22);
              out.writeUInt64(6, 256);
            });
    return node(1, links, List.of(), unixFs, 0);
  }

  /** A list of fewer than 24 links. */
  Dag dagCbor(List<Dag> children) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(0x80 + children.size());
    for (Dag child : children) {
      byte[] cid = child.cid.toBytes();
      out.writeBytes(new byte[] {(byte) 0xd8, 42, 0x58, (byte) (cid.length + 1), 0});
      out.writeBytes(cid);
    }
    return add(Cid.DAG_CBOR, 1, out.toByteArray(), 0, children);
  }

  byte[] sign(String value, long sequence, Instant expiry, Duration ttl) {
    return IpnsRecord.sign(key, ContentPath.parse(value), sequence, expiry, ttl).toBytes();
  }

  private Dag node(
      int version, Map<String, Dag> named, List<Dag> parts, byte[] unixFs, long fileBytes) {
    List<Map.Entry<String, Dag>> links = new ArrayList<>(new TreeMap<>(named).entrySet());
    parts.forEach(part -> links.add(Map.entry("", part)));
    byte[] block =
        protobuf(
            out -> {
              for (Map.Entry<String, Dag> link : links) {
                out.writeByteArray(2, link(link.getKey(), link.getValue()));
              }
              out.writeByteArray(1, unixFs);
            });
    return add(
        Cid.DAG_PB, version, block, fileBytes, links.stream().map(Map.Entry::getValue).toList());
  }

  private static byte[] link(String name, Dag to) {
    return protobuf(
        out -> {
          out.writeByteArray(1, to.cid.toBytes());
          out.writeString(2, name);
          out.writeUInt64(3, to.size);
        });
  }

  private Dag add(long codec, int version, byte[] block, long fileBytes, List<Dag> children) {
    Cid cid = new Cid(version, codec, HashFunction.SHA2_256.hash(block));
    blocks.put(cid.multihash(), block);
    return new Dag(
        cid, block.length + children.stream().mapToLong(Dag::size).sum(), fileBytes, children);
  }

  private byte[] randomBytes(int size) {
    byte[] bytes = new byte[size];
    random.nextBytes(bytes);
    return bytes;
  }

  private static byte[] protobuf(Writer writer) {
    try {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      CodedOutputStream out = CodedOutputStream.newInstance(bytes);
      writer.write(out);
      out.flush();
      return bytes.toByteArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

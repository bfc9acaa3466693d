package io.startrail.dag;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.dataformat.cbor.CBORFactory;
import com.fasterxml.jackson.dataformat.cbor.CBORGenerator;
import com.google.protobuf.CodedOutputStream;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** Builds DAGs, and holds their blocks. */
public final class Dags {
  public final Map<Multihash, byte[]> blocks = new ConcurrentHashMap<>();

  private interface Fields {
    void write(CodedOutputStream out) throws IOException;
  }

  public byte[] block(Cid cid) {
    return blocks.get(cid.multihash());
  }

  public Cid put(long codec, byte[] block) {
    Cid cid = Cid.v1(codec, HashFunction.SHA2_256.hash(block));
    blocks.put(cid.multihash(), block);
    return cid;
  }

  public Cid raw(String text) {
    return put(Cid.RAW, text.getBytes(UTF_8));
  }

  /** A tree of raw leaves, with at most {@code width} links to a node. */
  public Cid file(byte[] bytes, int leafSize, int width) {
    if (bytes.length <= leafSize) {
      return put(Cid.RAW, bytes);
    }
    int span = leafSize;
    while ((long) span * width < bytes.length) {
      span *= width;
    }
    List<Cid> parts = new ArrayList<>();
    List<Long> sizes = new ArrayList<>();
    for (int at = 0; at < bytes.length; at += span) {
      byte[] part = Arrays.copyOfRange(bytes, at, Math.min(bytes.length, at + span));
      parts.add(file(part, leafSize, width));
      sizes.add((long) part.length);
    }
    return fileNode("", parts, sizes);
  }

  public Cid fileNode(String own, List<Cid> parts, List<Long> sizes) {
    return dagPb(
        parts.stream().map(part -> new Link(part, 0, "")).toList(),
        out -> {
          out.writeEnum(1, 2);
          out.writeString(2, own);
          out.writeUInt64(3, own.length() + sizes.stream().mapToLong(size -> size).sum());
          for (long size : sizes) {
            out.writeUInt64(4, size);
          }
        });
  }

  public Cid directory(Map<String, Cid> entries) {
    return dagPb(named(entries), out -> out.writeEnum(1, 1));
  }

  public Cid symlink(String target) {
    return dagPb(
        List.of(),
        out -> {
          out.writeEnum(1, 4);
          out.writeString(2, target);
        });
  }

  /** A HAMT with a fanout of 16, so that a few dozen entries make several levels. */
  public Cid sharded(Map<String, Cid> entries) {
    return sharded(entries, 0);
  }

  private Cid sharded(Map<String, Cid> entries, int depth) {
    Map<String, Map<String, Cid>> slots = new TreeMap<>();
    entries.forEach(
        (name, cid) -> {
          String hash = String.format("%016X", Murmur3.hash64(name.getBytes(UTF_8)));
          slots
              .computeIfAbsent(hash.substring(depth, depth + 1), s -> new TreeMap<>())
              .put(name, cid);
        });
    Map<String, Cid> prefixed = new TreeMap<>();
    slots.forEach(
        (slot, inSlot) -> {
          if (inSlot.size() == 1) {
            inSlot.forEach((name, cid) -> prefixed.put(slot + name, cid));
          } else {
            prefixed.put(slot, sharded(inSlot, depth + 1));
          }
        });
    return shard(16, prefixed);
  }

  /** One shard, whose names already begin with their slots. */
  public Cid shard(int fanout, Map<String, Cid> prefixed) {
    return dagPb(
        named(prefixed),
        out -> {
          out.writeEnum(1, 5);
          out.writeUInt64(5, 0x22);
          out.writeUInt64(6, fanout);
        });
  }

  /** Takes maps, lists, strings and CIDs. */
  public Cid dagCbor(Object value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (CBORGenerator out = new CBORFactory().createGenerator(bytes)) {
      writeCbor(out, value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return put(Cid.DAG_CBOR, bytes.toByteArray());
  }

  private static void writeCbor(CBORGenerator out, Object value) throws IOException {
    if (value instanceof Cid cid) {
      byte[] prefixed = new byte[1 + cid.toBytes().length];
      System.arraycopy(cid.toBytes(), 0, prefixed, 1, prefixed.length - 1);
      out.writeTag(42);
      out.writeBinary(prefixed);
    } else if (value instanceof Map<?, ?> map) {
      out.writeStartObject(map.size());
      for (Map.Entry<?, ?> entry : new TreeMap<>(map).entrySet()) {
        out.writeFieldName(entry.getKey().toString());
        writeCbor(out, entry.getValue());
      }
      out.writeEndObject();
    } else if (value instanceof List<?> list) {
      out.writeStartArray(list, list.size());
      for (Object item : list) {
        writeCbor(out, item);
      }
      out.writeEndArray();
    } else {
      out.writeString(value.toString());
    }
  }

  private List<Link> named(Map<String, Cid> entries) {
    List<Link> links = new ArrayList<>();
    new TreeMap<>(entries)
        .forEach(
            (name, cid) ->
                links.add(new Link(cid, block(cid) == null ? 0 : block(cid).length, name)));
    return links;
  }

  private Cid dagPb(List<Link> links, Fields unixFs) {
    return put(
        Cid.DAG_PB,
        message(
            out -> {
              for (Link link : links) {
                out.writeByteArray(
                    2,
                    message(
                        fields -> {
                          fields.writeByteArray(1, link.cid().toBytes());
                          fields.writeString(2, link.name());
                          fields.writeUInt64(3, link.size());
                        }));
              }
              out.writeByteArray(1, message(unixFs));
            }));
  }

  private static byte[] message(Fields fields) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    CodedOutputStream out = CodedOutputStream.newInstance(bytes);
    try {
      fields.write(out);
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }
}

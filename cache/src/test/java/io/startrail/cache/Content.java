package io.startrail.cache;

import com.google.protobuf.CodedOutputStream;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.dag.Link;
import io.startrail.dag.Links;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/** A block for tests. */
public final class Content {
  public final Cid cid;
  public final byte[] data;

  public Content(long codec, HashFunction function, byte[] data) {
    this.cid = Cid.v1(codec, function.hash(data));
    this.data = data;
  }

  public static Content raw(int seed, int size) {
    byte[] data = new byte[size];
    new Random(seed).nextBytes(data);
    return new Content(Cid.RAW, HashFunction.SHA2_256, data);
  }

  public static List<Content> leaves(int count, int size) {
    return IntStream.range(0, count).mapToObj(i -> raw(1000 + i, size)).toList();
  }

  public static Content file(List<Content> children) {
    return dagPb(children, "", child -> child.data.length);
  }

  /**
   * Its entries are named a, b and so on. Each link claims the size of all below it, as Kubo's do.
   */
  public static Content directory(Content... entries) {
    return dagPb(List.of(entries), at -> Character.toString('a' + at), Content::sizeWithLinks);
  }

  public static Content dagPb(List<Content> children, String name, ToLongFunction<Content> size) {
    return dagPb(children, at -> name, size);
  }

  private static Content dagPb(
      List<Content> children, IntFunction<String> nameAt, ToLongFunction<Content> size) {
    try {
      ByteArrayOutputStream node = new ByteArrayOutputStream();
      CodedOutputStream out = CodedOutputStream.newInstance(node);
      for (int at = 0; at < children.size(); at++) {
        Content child = children.get(at);
        ByteArrayOutputStream link = new ByteArrayOutputStream();
        CodedOutputStream fields = CodedOutputStream.newInstance(link);
        fields.writeByteArray(1, child.cid.toBytes());
        fields.writeString(2, nameAt.apply(at));
        fields.writeUInt64(3, size.applyAsLong(child));
        fields.flush();
        out.writeByteArray(2, link.toByteArray());
      }
      out.writeByteArray(1, new byte[] {8, (byte) (nameAt.apply(0).isEmpty() ? 2 : 1)});
      out.flush();
      return new Content(Cid.DAG_PB, HashFunction.SHA2_256, node.toByteArray());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The map {"l": [links]}, for fewer than 24 links. */
  public static Content dagCbor(List<Content> children) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(new byte[] {(byte) 0xa1, 0x61, 'l', (byte) (0x80 + children.size())});
    for (Content child : children) {
      byte[] cid = child.cid.toBytes();
      out.writeBytes(new byte[] {(byte) 0xd8, 42, 0x58, (byte) (cid.length + 1), 0});
      out.writeBytes(cid);
    }
    return new Content(Cid.DAG_CBOR, HashFunction.SHA2_256, out.toByteArray());
  }

  public Multihash key() {
    return cid.multihash();
  }

  private long sizeWithLinks() {
    return data.length + Links.of(cid, data).stream().mapToLong(Link::size).sum();
  }
}

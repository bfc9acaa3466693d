package io.startrail.node.files;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.node.wire.FieldWriter;
import io.startrail.node.wire.Fields;
import java.util.List;

/**
 * One block of a UnixFS file: its own bytes, which come first, and the blocks below it.
 *
 * @param fileBytes the length of all that it stands for
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
record FileNode(byte[] data, List<Cid> children, long fileBytes) {
  static final int MAX_LINKS = 8192;

  private static final int PB_DATA = 1;
  private static final int PB_LINK = 2;
  private static final int LINK_CID = 1;
  private static final int LINK_NAME = 2;
  private static final int LINK_TSIZE = 3;
  private static final int TYPE = 1;
  private static final int DATA = 2;
  private static final int FILE_SIZE = 3;
  private static final int BLOCK_SIZE = 4;
  private static final int TYPE_RAW = 0;
  private static final int TYPE_FILE = 2;

  /** {@code dagBytes} is dag-pb's Tsize: the size of all blocks at and below the link. */
  record Link(Cid cid, long fileBytes, long dagBytes) {}

  /** Throws {@link MalformedException} unless the block is part of a file. */
  static FileNode decode(long codec, byte[] block) {
    if (codec == Cid.RAW) {
      return new FileNode(block, List.of(), block.length);
    }
    if (codec != Cid.DAG_PB) {
      throw new MalformedException("a file's blocks are raw or dag-pb, not codec " + codec);
    }
    Fields node = Fields.parse(block);
    Fields unixFs = Fields.parse(node.bytes(PB_DATA));
    long type = unixFs.varint(TYPE);
    if (node.bytes(PB_DATA).length == 0 || (type != TYPE_FILE && type != TYPE_RAW)) {
      throw new MalformedException("the block is not a UnixFS file (a directory, perhaps)");
    }
    List<byte[]> links = node.repeated(PB_LINK);
    if (links.size() > MAX_LINKS) {
      throw new MalformedException("a file's block has more than " + MAX_LINKS + " links");
    }
    byte[] data = unixFs.bytes(DATA);
    return new FileNode(
        data,
        links.stream().map(link -> Cid.decode(Fields.parse(link).bytes(LINK_CID))).toList(),
        links.isEmpty() ? data.length : unixFs.varint(FILE_SIZE));
  }

  /** Canonical dag-pb, in which the links come before the data. */
  static byte[] encode(List<Link> links) {
    FieldWriter node = new FieldWriter();
    FieldWriter unixFs =
        new FieldWriter()
            .varint(TYPE, TYPE_FILE)
            .varint(FILE_SIZE, links.stream().mapToLong(Link::fileBytes).sum());
    for (Link link : links) {
      FieldWriter encoded =
          new FieldWriter()
              .bytes(LINK_CID, link.cid().toBytes())
              .text(LINK_NAME, "")
              .varint(LINK_TSIZE, link.dagBytes());
      node.bytes(PB_LINK, encoded.toBytes());
      unixFs.varint(BLOCK_SIZE, link.fileBytes());
    }
    return node.bytes(PB_DATA, unixFs.toBytes()).toBytes();
  }
}

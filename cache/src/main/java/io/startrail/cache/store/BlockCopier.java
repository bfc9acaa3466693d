package io.startrail.cache.store;

import io.startrail.cache.index.HeldBlock;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;

/**
 * Reads blocks from their files into a caller's buffer, and checks them there. It blocks, so only
 * the work given to {@link Store#onReadingThread} gets one.
 *
 * <p>Hashing would be the largest cost of serving. So only a block's first copy since the start is
 * hashed, and later ones must have the CRC-32 of that one, which is many times cheaper.
 */
public final class BlockCopier {
  private final BlockFiles files;

  BlockCopier(BlockFiles files) {
    this.files = files;
  }

  /**
   * Appends the block's bytes, or throws {@link UncheckedIOException}. It leaves the block in the
   * store either way: {@link Store#read} finds out what is wrong, and acts on it.
   */
  public void copy(HeldBlock block, ByteBuffer out) {
    ByteBuffer data = out.slice(out.position(), block.size());
    try {
      files.readInto(block.key(), data);
      check(block, data.flip());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    out.position(out.position() + block.size());
  }

  private static void check(HeldBlock block, ByteBuffer data) throws IOException {
    CRC32 crc = new CRC32();
    crc.update(data.duplicate());
    int checksum = (int) crc.getValue();
    if (!block.hasChecksum(checksum)) {
      if (!block.key().matches(data)) {
        throw new IOException("the file of " + block.key() + " is damaged");
      }
      block.noteChecksum(checksum);
    }
  }
}

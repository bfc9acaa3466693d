package io.startrail.cli.folder;

import io.startrail.bitswap.Cid;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Where a block's bytes are until it is sent. */
sealed interface Source {
  int length();

  byte[] read(Cid cid) throws IOException;

  /** A block of links, or a symlink. These are small beside what they link to. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record InMemory(byte[] block) implements Source {
    @Override
    public int length() {
      return block.length;
    }

    @Override
    public byte[] read(Cid cid) {
      return block;
    }
  }

  /** A leaf. It is hashed again, since a build may still be writing the file. */
  record InFile(Path file, long offset, int length) implements Source {
    @Override
    public byte[] read(Cid cid) throws IOException {
      byte[] block = new byte[length];
      try (SeekableByteChannel in = Files.newByteChannel(file)) {
        if (Channels.newInputStream(in.position(offset)).readNBytes(block, 0, length) == length
            && cid.multihash().matches(block)) {
          return block;
        }
      } catch (NoSuchFileException e) {
        // A change like any other.
      }
      throw changed(file);
    }
  }

  static IOException changed(Path file) {
    return new FileSystemException(
        file.toString(), null, "it changed while it was being published; try again");
  }
}

package io.startrail.node.store;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** One file for each block, named by its multihash in hex. A damaged file is dropped when read. */
public final class FileBlockstore implements Blockstore {
  /** A longer multihash is hashed again, to fit a file name. */
  private static final int MAX_NAME_BYTES = 100;

  private final Path directory;

  public FileBlockstore(Path directory) {
    this.directory = directory;
  }

  @Override
  public int sizeOf(Multihash key) {
    File file = pathOf(key).toFile();
    return file.isFile() ? (int) Math.min(file.length(), Block.MAX_BYTES) : -1;
  }

  @Override
  public byte @Nullable [] get(Multihash key) throws IOException {
    byte[] data;
    try (InputStream in = Files.newInputStream(pathOf(key))) {
      data = in.readNBytes(Block.MAX_BYTES);
    } catch (NoSuchFileException e) {
      return null;
    }
    if (key.matches(data)) {
      return data;
    }
    delete(key);
    return null;
  }

  @Override
  public void put(Multihash key, byte[] data) throws IOException {
    Path target = pathOf(key);
    Path temporary = Files.createTempFile(Files.createDirectories(target.getParent()), "", ".tmp");
    try {
      Files.move(Files.write(temporary, data), target, ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(temporary);
    }
  }

  @Override
  public void delete(Multihash key) throws IOException {
    Files.deleteIfExists(pathOf(key));
  }

  private Path pathOf(Multihash key) {
    byte[] bytes = key.toBytes();
    String name =
        HexFormat.of()
            .formatHex(
                bytes.length > MAX_NAME_BYTES ? HashFunction.SHA2_256.hash(bytes).digest() : bytes);
    return directory.resolve(name.substring(name.length() - 2)).resolve(name);
  }
}

package io.startrail.node.files;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.common.Futures;
import io.startrail.dag.DagNode;
import io.startrail.dag.FileWalk;
import io.startrail.node.exchange.Bitswap;
import io.startrail.node.store.Storage;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Writes a UnixFS file out in order, while the next few blocks are on their way. */
public final class FileExporter {
  private static final int MAX_DEPTH = 16;
  private static final int MAX_LINKS = 8192;

  private final Bitswap.Blocks blocks;
  private final ReadAhead ahead;
  private final Storage storage;
  private final OutputStream out;
  private final Deque<Part> remaining = new ArrayDeque<>();
  private final CompletableFuture<Long> result = new CompletableFuture<>();
  private long declared;
  private long written;

  /** A block that is still to be written. It has a future once it has been asked for. */
  private static final class Part {
    final Cid cid;
    final int depth;
    @Nullable CompletableFuture<byte[]> block;

    Part(Cid cid, int depth) {
      this.cid = cid;
      this.depth = depth;
    }
  }

  private FileExporter(Bitswap.Blocks blocks, ReadAhead ahead, Storage storage, OutputStream out) {
    this.blocks = blocks;
    this.ahead = ahead;
    this.storage = storage;
    this.out = out;
  }

  /** Gives the file's length. Ending the future from outside stops the writing. */
  public static CompletableFuture<Long> export(
      Cid root, Bitswap.Blocks blocks, ReadAhead ahead, Storage storage, OutputStream out) {
    FileExporter exporter = new FileExporter(blocks, ahead, storage, out);
    exporter.remaining.add(new Part(root, 0));
    exporter.advance();
    return exporter.result;
  }

  private void advance() {
    if (result.isDone()) {
      return;
    }
    if (remaining.isEmpty()) {
      if (written == declared) {
        result.complete(written);
      } else {
        result.completeExceptionally(wrongLength());
      }
      return;
    }
    readAhead();
    Part next = remaining.removeFirst();
    Futures.when(
        request(next).thenCompose(block -> write(next, block)),
        length -> advance(),
        result::completeExceptionally);
  }

  private void readAhead() {
    Iterator<Part> parts = remaining.iterator();
    int batchEnd = 0;
    for (int i = 0; parts.hasNext() && i < Math.max(ahead.watched(), batchEnd); i++) {
      Part part = parts.next();
      if (part.block == null && i >= batchEnd) {
        batchEnd = i + ahead.batch();
      }
      part.block = request(part);
    }
  }

  private CompletableFuture<byte[]> request(Part part) {
    return part.block != null ? part.block : blocks.get(part.cid);
  }

  private CompletableFuture<Integer> write(Part part, byte[] block) {
    DagNode.File file = fileIn(part.cid, block);
    ByteBuffer bytes = file.bytes();
    if (part.depth == 0) {
      declared = file.links().isEmpty() ? bytes.remaining() : file.size();
    } else if (part.depth > MAX_DEPTH) {
      throw new MalformedException("a file is more than " + MAX_DEPTH + " levels deep");
    }
    written += bytes.remaining();
    if (written > declared) {
      throw wrongLength();
    }
    for (int i = file.links().size() - 1; i >= 0; i--) {
      remaining.addFirst(new Part(file.links().get(i).cid(), part.depth + 1));
    }
    return storage.offload(
        () -> {
          if (!result.isDone()) {
            out.write(bytes.array(), bytes.arrayOffset() + bytes.position(), bytes.remaining());
          }
          return bytes.remaining();
        });
  }

  /** Throws {@link MalformedException} unless the block is part of a file. */
  static DagNode.File fileIn(Cid cid, byte[] block) {
    if (cid.codec() != Cid.RAW && cid.codec() != Cid.DAG_PB) {
      throw new MalformedException("a file's blocks are raw or dag-pb, not codec " + cid.codec());
    }
    DagNode.File file = FileWalk.asFile(cid, block);
    if (file == null) {
      throw new MalformedException("the block is not a UnixFS file (a directory, perhaps)");
    }
    if (file.links().size() > MAX_LINKS) {
      throw new MalformedException("a file's block has more than " + MAX_LINKS + " links");
    }
    return file;
  }

  private MalformedException wrongLength() {
    return new MalformedException("a file's blocks do not add up to its " + declared + " bytes");
  }
}

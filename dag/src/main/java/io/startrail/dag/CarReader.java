package io.startrail.dag;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.Varint;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads CARv1 from pieces of any size, as they arrive. It holds one section at a time, and gives a
 * block only after hashing it. Bad input throws {@link MalformedException} or {@link
 * WrongBytesException}, which ends the reading.
 */
public final class CarReader {
  /** A block whose bytes match its CID. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
  public record Section(Cid cid, byte[] data) {}

  private static final int MAX_HEADER_BYTES = 64 << 10;
  private static final int MAX_CID_BYTES = 32 + Multihash.MAX_DIGEST_BYTES;
  private static final int MAX_VARINT_BYTES = 9;
  private static final byte CID_V0_START = 0x12;

  private final Consumer<Section> onBlock;
  private final ByteBuffer prefix = ByteBuffer.allocate(MAX_VARINT_BYTES);
  private @Nullable List<Cid> roots;
  private byte[] section = new byte[0];
  private int filled;
  private int length;

  public CarReader(Consumer<Section> onBlock) {
    this.onBlock = onBlock;
  }

  /** Takes all of the piece, and gives each block that it completes. */
  public void read(ByteBuffer piece) {
    while (piece.hasRemaining()) {
      if (length == 0) {
        readLength(piece.get());
      } else {
        fill(piece);
      }
    }
  }

  /** The input has ended, which it may only do between sections. */
  public void finish() {
    if (roots == null || length > 0 || prefix.position() > 0) {
      throw new MalformedException("the CAR is cut short");
    }
  }

  /** Null until the header has been read. */
  public @Nullable List<Cid> roots() {
    return roots;
  }

  /** The size of the section that is being read, which is the memory that it will need. */
  public int sectionBytes() {
    return length;
  }

  private void readLength(byte next) {
    prefix.put(next);
    if (next < 0 && prefix.hasRemaining()) {
      return;
    }
    long declared = Varint.read(prefix.flip());
    prefix.clear();
    int most = roots == null ? MAX_HEADER_BYTES : MAX_CID_BYTES + Block.MAX_BYTES;
    if (declared == 0 || declared > most) {
      throw new MalformedException(
          "the CAR has a %s of %d bytes".formatted(roots == null ? "header" : "section", declared));
    }
    length = (int) declared;
  }

  /** The array grows with what has come, so that a length alone takes no memory. */
  private void fill(ByteBuffer piece) {
    int count = Math.min(piece.remaining(), length - filled);
    if (filled + count > section.length) {
      section = Arrays.copyOf(section, Math.min(length, 2 * (filled + count)));
    }
    piece.get(section, filled, count);
    filled += count;
    if (filled == length) {
      byte[] whole = section;
      section = new byte[0];
      filled = 0;
      length = 0;
      if (roots == null) {
        roots = rootsIn(whole);
      } else {
        onBlock.accept(verify(whole));
      }
    }
  }

  private static List<Cid> rootsIn(byte[] header) {
    long version = Documents.wholeNumber(header, "version");
    if (version != 1) {
      throw new MalformedException(
          version < 0 ? "it is no CAR" : "the CAR has version " + version + ", and not 1");
    }
    return Documents.read(Cid.DAG_CBOR, header).links().stream().map(Link::cid).toList();
  }

  private static Section verify(byte[] section) {
    int cidBytes = lengthOfCid(ByteBuffer.wrap(section));
    Cid cid = Cid.decode(Arrays.copyOf(section, cidBytes));
    byte[] data = Arrays.copyOfRange(section, cidBytes, section.length);
    Multihash key = cid.multihash();
    if (data.length > Block.MAX_BYTES) {
      throw new MalformedException("the CAR has a block of " + data.length + " bytes");
    }
    if (!key.isIdentity() && !key.isVerifiable()) {
      throw new MalformedException("the hash function of " + cid + " is not supported");
    }
    if (!(key.isIdentity() ? Arrays.equals(key.digest(), data) : key.matches(data))) {
      throw new WrongBytesException(cid);
    }
    return new Section(cid, data);
  }

  private static int lengthOfCid(ByteBuffer section) {
    if (section.get(0) != CID_V0_START) {
      Varint.read(section); // The version.
      Varint.read(section); // The codec.
    }
    Varint.read(section); // The hash function.
    long digestBytes = Varint.read(section);
    if (digestBytes > section.remaining()) {
      throw new MalformedException("a CID in the CAR is cut short");
    }
    return section.position() + (int) digestBytes;
  }
}

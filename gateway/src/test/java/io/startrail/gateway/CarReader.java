package io.startrail.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.cbor.CBORFactory;
import com.fasterxml.jackson.dataformat.cbor.CBORParser;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Varint;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Reads a CAR as a verifying client would, with none of the code that wrote it. */
final class CarReader {
  private static final int CID_TAG = 42;
  private static final int SHA2_256 = 0x12;

  /** The root in the header, and each section's CID. */
  record Contents(Cid root, List<Cid> blocks) {}

  private CarReader() {}

  /** Fails unless the header is well formed, and each block has the hash that its CID says. */
  static Contents read(byte[] car) {
    ByteBuffer in = ByteBuffer.wrap(car);
    Cid root = rootIn(frame(in));
    List<Cid> blocks = new ArrayList<>();
    while (in.hasRemaining()) {
      byte[] section = frame(in);
      int cidBytes = cidLength(section);
      Cid cid = Cid.decode(Arrays.copyOf(section, cidBytes));
      byte[] block = Arrays.copyOfRange(section, cidBytes, section.length);
      assertThat(cid.multihash().matches(block)).as("the hash of %s", cid).isTrue();
      blocks.add(cid);
    }
    return new Contents(root, blocks);
  }

  private static byte[] frame(ByteBuffer in) {
    byte[] bytes = new byte[(int) Varint.read(in)];
    in.get(bytes);
    return bytes;
  }

  /** A CIDv1 has a version and a codec before its multihash, and a CIDv0 has neither. */
  private static int cidLength(byte[] section) {
    ByteBuffer in = ByteBuffer.wrap(section);
    for (int skipped = section[0] == SHA2_256 ? 1 : 3; skipped > 0; skipped--) {
      Varint.read(in);
    }
    int digestBytes = (int) Varint.read(in);
    return in.position() + digestBytes;
  }

  private static Cid rootIn(byte[] header) {
    try (CBORParser in = new CBORFactory().createParser(header)) {
      assertThat(in.nextToken()).isEqualTo(JsonToken.START_OBJECT);
      assertThat(in.nextFieldName()).isEqualTo("roots");
      assertThat(in.nextToken()).isEqualTo(JsonToken.START_ARRAY);
      in.nextToken();
      assertThat(in.getCurrentTag()).isEqualTo(CID_TAG);
      byte[] link = in.getBinaryValue();
      assertThat(link[0]).isZero();
      assertThat(in.nextToken()).isEqualTo(JsonToken.END_ARRAY);
      assertThat(in.nextFieldName()).isEqualTo("version");
      assertThat(in.nextIntValue(-1)).isOne();
      assertThat(in.nextToken()).isEqualTo(JsonToken.END_OBJECT);
      assertThat(in.nextToken()).isNull();
      return Cid.decode(Arrays.copyOfRange(link, 1, link.length));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

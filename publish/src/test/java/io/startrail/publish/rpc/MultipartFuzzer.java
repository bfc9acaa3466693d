package io.startrail.publish.rpc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.MalformedException;
import io.startrail.publish.car.Framing;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Each part stands in the body between a blank line and a delimiter, however the body is split. */
public final class MultipartFuzzer implements Framing.Sink {
  private static final String DELIMITER = "\r\n--b-b";

  private final List<String> parts = new ArrayList<>();
  private final StringBuilder part = new StringBuilder();

  private MultipartFuzzer() {}

  public static void fuzzerTestOneInput(byte[] body) {
    boolean unused = accepts(body);
  }

  static boolean accepts(byte[] body) {
    List<String> parts = partsOf(body, body.length);
    assertThat(partsOf(body, 1)).isEqualTo(parts);
    for (String part : parts == null ? List.<String>of() : parts) {
      assertThat(part).doesNotContain(DELIMITER);
      assertThat(new String(body, ISO_8859_1)).contains("\r\n\r\n" + part + DELIMITER);
    }
    return parts != null;
  }

  /** Null if the body is refused. Its boundary is b-b. */
  static List<String> partsOf(byte[] body, int step) {
    MultipartFuzzer files = new MultipartFuzzer();
    Multipart multipart = new Multipart("b-b");
    try {
      for (int from = 0; from < body.length; from += step) {
        multipart.read(ByteBuffer.wrap(body, from, step), files);
      }
      multipart.finish(files);
      return files.parts;
    } catch (MalformedException refusal) {
      return null;
    }
  }

  @Override
  public void read(ByteBuffer bytes) {
    part.append(ISO_8859_1.decode(bytes));
  }

  @Override
  public void endFile() {
    parts.add(part.toString());
    part.setLength(0);
  }
}

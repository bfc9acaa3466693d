package io.startrail.config;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/** Opens text as editors save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. */
public final class TextFiles {
  private static final int HEAD_BYTES = 4;
  private static final Charset UTF_32LE = Charset.forName("UTF-32LE");
  private static final Charset UTF_32BE = Charset.forName("UTF-32BE");

  // UTF-32LE's mark starts with UTF-16LE's, so it is tried first.
  private static final List<Charset> MARKED =
      List.of(UTF_8, UTF_32LE, UTF_32BE, UTF_16LE, UTF_16BE);

  private TextFiles() {}

  /** Refuses a pipe or a device, which could block for ever, and a file over the limit. */
  public static Reader open(Path file, int maxMebibytes) throws IOException {
    return open(file, maxMebibytes, false);
  }

  /** Also reads gzip, whatever the file's name. The limit then holds for the text too. */
  public static Reader openUnzipping(Path file, int maxMebibytes) throws IOException {
    return open(file, maxMebibytes, true);
  }

  private static Reader open(Path file, int maxMebibytes, boolean unzip) throws IOException {
    BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
    if (!attributes.isRegularFile()) {
      throw new IOException("it is not a regular file");
    }
    if (attributes.size() > (long) maxMebibytes << 20) {
      throw new IOException("it is over the limit of " + maxMebibytes + " MiB");
    }
    InputStream in = Files.newInputStream(file);
    try {
      return decode(unzip ? Gzip.unzipped(in, maxMebibytes) : in);
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  /** Bytes that do not decode become U+FFFD, which no key, value or rule accepts. */
  public static Reader decode(InputStream in) throws IOException {
    PushbackInputStream bytes = new PushbackInputStream(in, HEAD_BYTES);
    byte[] head = bytes.readNBytes(HEAD_BYTES);
    if (HexFormat.of().formatHex(head).matches("1f8b.*|504b0304|28b52ffd")) {
      throw new IOException("it is compressed, not text");
    }
    for (Charset charset : MARKED) {
      byte[] mark = "\uFEFF".getBytes(charset);
      if (head.length >= mark.length && Arrays.equals(head, 0, mark.length, mark, 0, mark.length)) {
        bytes.unread(head, mark.length, head.length - mark.length);
        return new InputStreamReader(bytes, charset);
      }
    }
    bytes.unread(head);
    return new InputStreamReader(bytes, unmarked(head));
  }

  /** Whether bytes of this text did not decode, as accents saved in a legacy code page do not. */
  public static boolean isMisread(String text) {
    return text.indexOf('\uFFFD') >= 0;
  }

  // Our files start with ASCII, so the zero bytes show the width and the byte order.
  private static Charset unmarked(byte[] head) {
    StringBuilder zeros = new StringBuilder();
    for (byte b : head) {
      zeros.append(b == 0 ? '0' : 'x');
    }
    return switch (zeros.toString()) {
      case "x000" -> UTF_32LE;
      case "000x" -> UTF_32BE;
      case "x0x0", "x0" -> UTF_16LE;
      case "0x0x", "0x" -> UTF_16BE;
      default -> UTF_8;
    };
  }
}

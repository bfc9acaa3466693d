package io.startrail.cli.folder;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Path;

/**
 * Reads a path's own bytes as UTF-8. {@link Path#toString} goes by the locale, so under C, as in
 * most containers, it loses every accent, and the CID would depend on the machine.
 */
final class PathText {
  private PathText() {}

  static String of(Path path) throws CharacterCodingException {
    String text = path.toString();
    if (File.separatorChar != '/' || isAscii(text)) {
      return text;
    }
    // Only a URI shows the bytes. It is absolute, and adds a slash if it names a directory.
    String escaped = Path.of("/").resolve(path).toUri().getRawPath();
    int start = path.isAbsolute() ? 0 : 1;
    int end = escaped.length() - (escaped.endsWith("/") && !text.endsWith("/") ? 1 : 0);
    String plusKept = escaped.substring(start, end).replace("+", "%2B");
    byte[] bytes = URLDecoder.decode(plusKept, ISO_8859_1).getBytes(ISO_8859_1);
    return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
  }

  private static boolean isAscii(String text) {
    return text.chars().allMatch(c -> c < 0x80);
  }
}

package io.startrail.gateway;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A file's media type, the same on every machine: from its name, or else from its first bytes. */
final class ContentTypes {
  /** As many as Kubo looks at. */
  static final int SNIFFED_BYTES = 4096;

  // HTML has no charset here, so that the page's own declaration counts.
  private static final Map<String, String> BY_EXTENSION =
      table(
          """
          text/html html htm
          text/css;charset=utf-8 css
          text/javascript;charset=utf-8 js mjs
          text/plain;charset=utf-8 txt log asc
          text/markdown;charset=utf-8 md
          text/csv;charset=utf-8 csv
          text/vtt;charset=utf-8 vtt
          text/calendar;charset=utf-8 ics
          application/json json map
          application/manifest+json webmanifest
          application/xml xml
          application/xhtml+xml xhtml
          application/rss+xml rss
          application/atom+xml atom
          application/wasm wasm
          application/pdf pdf
          application/epub+zip epub
          application/zip zip
          application/gzip gz tgz
          application/x-tar tar
          application/vnd.apple.mpegurl m3u8
          application/dash+xml mpd
          image/png png
          image/apng apng
          image/jpeg jpg jpeg
          image/gif gif
          image/webp webp
          image/avif avif
          image/bmp bmp
          image/svg+xml svg
          image/x-icon ico
          video/mp4 mp4 m4v m4s
          video/webm webm
          video/ogg ogv
          video/quicktime mov
          video/x-matroska mkv
          video/mp2t ts
          audio/mpeg mp3
          audio/mp4 m4a
          audio/ogg ogg oga opus
          audio/flac flac
          audio/wav wav
          font/woff woff
          font/woff2 woff2
          font/ttf ttf
          font/otf otf
          model/gltf+json gltf
          model/gltf-binary glb
          """);

  private ContentTypes() {}

  static @Nullable String ofName(String name) {
    int dot = name.lastIndexOf('.');
    return dot < 0 ? null : BY_EXTENSION.get(name.substring(dot + 1).toLowerCase(Locale.ROOT));
  }

  /** Guesses from the first bytes of a file of this size. */
  static String ofBytes(ByteBuffer first, long size) {
    CharSequence start =
        new BytesAsText(first.slice(first.position(), Math.min(SNIFFED_BYTES, first.remaining())));
    String type = BinaryTypes.SIGNATURES.typeOf(start);
    if (type == null) {
      type = TextTypes.of(start, start.length() == size);
    }
    return type == null ? "application/octet-stream" : type;
  }

  private static Map<String, String> table(String lines) {
    Map<String, String> types = new HashMap<>();
    for (String line : lines.lines().toList()) {
      String[] words = line.split(" ", -1);
      for (int i = 1; i < words.length; i++) {
        types.put(words[i], words[0].replace(";", "; "));
      }
    }
    return Map.copyOf(types);
  }
}

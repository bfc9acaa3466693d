package io.startrail.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A file's media type, the same on every machine: from its name, or else from its first bytes. */
final class ContentTypes {
  private static final String TEXT = "text/plain; charset=utf-8";
  private static final int SNIFFED_BYTES = 512;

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

  private record Signature(Pattern start, String type) {
    Signature(String start, String type) {
      this(Pattern.compile(start, Pattern.DOTALL), type);
    }
  }

  private static final String BLANK = "(?:\\xEF\\xBB\\xBF)?\\s*+";
  private static final List<Signature> SIGNATURES =
      List.of(
          new Signature("\\x89PNG\\r\\n", "image/png"),
          new Signature("\\xFF\\xD8\\xFF", "image/jpeg"),
          new Signature("GIF8[79]a", "image/gif"),
          new Signature("RIFF....WEBP", "image/webp"),
          new Signature("RIFF....WAVE", "audio/wav"),
          new Signature("....ftypavif", "image/avif"),
          new Signature("....ftyp", "video/mp4"),
          new Signature("\\x1A\\x45\\xDF\\xA3", "video/webm"),
          new Signature("OggS\\x00", "application/ogg"),
          new Signature("ID3[\\x02-\\x04]", "audio/mpeg"),
          new Signature("fLaC\\x00", "audio/flac"),
          new Signature("%PDF-", "application/pdf"),
          new Signature("PK\\x03\\x04", "application/zip"),
          new Signature("\\x1F\\x8B", "application/gzip"),
          new Signature("\\x00asm", "application/wasm"),
          new Signature(BLANK + "(?i)<(?:!doctype html|html|head|body)[\\s>]", "text/html"),
          new Signature(BLANK + "(?:<[?!][^>]*+>\\s*+)*+<svg[\\s>]", "image/svg+xml"),
          new Signature(BLANK + "<\\?xml", "application/xml"),
          new Signature("[^\\x00-\\x08\\x0B\\x0E-\\x1A\\x1C-\\x1F]*+\\z", TEXT));

  private ContentTypes() {}

  static @Nullable String ofName(String name) {
    int dot = name.lastIndexOf('.');
    return dot < 0 ? null : BY_EXTENSION.get(name.substring(dot + 1).toLowerCase(Locale.ROOT));
  }

  static String ofBytes(ByteBuffer first) {
    byte[] sniffed = new byte[Math.min(SNIFFED_BYTES, first.remaining())];
    first.get(first.position(), sniffed);
    String start = new String(sniffed, ISO_8859_1);
    for (Signature signature : SIGNATURES) {
      if (signature.start().matcher(start).lookingAt()) {
        return signature.type();
      }
    }
    return "application/octet-stream";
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

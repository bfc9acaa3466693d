package io.startrail.gateway;

/** Tells binary formats by the bytes that they start with. */
final class BinaryTypes {
  private static final String OGG_PAGE = "OggS\\x00.{23}";
  private static final String EBML = "\\x1A\\x45\\xDF\\xA3";

  static final Signatures SIGNATURES =
      new Signatures(
          new Signature("\\x89PNG\\r\\n(?>.*?(?=acTL|IDAT))acTL", "image/apng"),
          new Signature("\\x89PNG\\r\\n", "image/png"),
          new Signature("\\xFF\\xD8\\xFF", "image/jpeg"),
          new Signature("\\xFF\\x0A|\\x00\\x00\\x00\\x0CJXL ", "image/jxl"),
          new Signature("GIF8[79]a", "image/gif"),
          new Signature("BM.{4}\\x00{4}.{5}\\x00{3}", "image/bmp"),
          new Signature("II[*+]\\x00|MM\\x00[*+]", "image/tiff"),
          new Signature("RIFF....WEBP", "image/webp"),
          new Signature("RIFF....WAVE", "audio/wav"),
          new Signature("RIFF....AVI ", "video/x-msvideo"),
          new Signature("\\x00...ftypavi[fs]", "image/avif"),
          new Signature("\\x00...ftyphei[cx]", "image/heic"),
          new Signature("\\x00...ftypmif1", "image/heif"),
          new Signature("\\x00...ftypqt  ", "video/quicktime"),
          new Signature("\\x00...ftypM4A ", "audio/x-m4a"),
          new Signature("\\x00...ftyp", "video/mp4"),
          new Signature(EBML + ".{1,64}?\\x42\\x82.matroska", "video/matroska"),
          new Signature(EBML, "video/webm"),
          new Signature(OGG_PAGE + "(?:\\x01vorbis|OpusHead|\\x7FFLAC|Speex)", "audio/ogg"),
          new Signature(OGG_PAGE + "(?:\\x80theora|fishead\\x00)", "video/ogg"),
          new Signature("OggS\\x00", "application/ogg"),
          new Signature("ID3[\\x02-\\x04]|\\xFF[\\xE2\\xE3\\xF2\\xF3\\xFA\\xFB]", "audio/mpeg"),
          new Signature("\\xFF[\\xF1\\xF9]", "audio/aac"),
          new Signature("fLaC[\\x00\\x80]", "audio/flac"),
          new Signature("%PDF-", "application/pdf"),
          new Signature("PK(?:\\x03\\x04|\\x05\\x06)", "application/zip"),
          new Signature("\\x1F\\x8B", "application/gzip"),
          new Signature("\\x28\\xB5\\x2F\\xFD", "application/zstd"),
          new Signature("\\xFD7zXZ\\x00", "application/x-xz"),
          new Signature(257, "ustar(?:\\x00|  \\x00)", "application/x-tar"),
          new Signature("\\x00asm", "application/wasm"),
          new Signature("wOFF", "font/woff"),
          new Signature("wOF2", "font/woff2"),
          new Signature("OTTO\\x00", "font/otf"),
          new Signature("\\x00\\x01\\x00\\x00\\x00.{7}[\\w/ ]{4}", "font/ttf"),
          new Signature("\\x00\\x00\\x01\\x00[^\\x00]\\x00", "image/x-icon"),
          new Signature("glTF[\\x01\\x02]\\x00", "model/gltf-binary"));

  private BinaryTypes() {}
}

package io.startrail.cache.deny;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.List;

/** Writes and reads rules for tests. */
final class Rules {
  private Rules() {}

  static Cid block(String content) {
    return Cid.ofRaw(content.getBytes(UTF_8));
  }

  static String plain(Cid cid) {
    return "/ipfs/" + cid + "\n";
  }

  static String modern(Cid cid, HashFunction function) {
    return "//" + function.hash(cid.multihash().toString().getBytes(UTF_8)) + "\n";
  }

  static String legacy(Cid v1) {
    byte[] digest = HashFunction.SHA2_256.hash((v1 + "/").getBytes(UTF_8)).digest();
    return "//" + HexFormat.of().formatHex(digest) + "\n";
  }

  static ListParser.Parsed parse(String text) {
    try {
      return ListParser.parse("a.deny", new StringReader(text), DenylistFiles.MAX_RULES, false);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Denylist list(String... files) {
    return new Denylist(
        List.of(files).stream().map(file -> parse(file).rules()).toList(), List.of());
  }
}

package io.startrail.publish.deploy;

import static java.util.stream.Collectors.joining;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.upload.api.Upload;
import io.startrail.cache.upload.api.Upload.Presence;
import io.startrail.wire.FieldReader;
import io.startrail.wire.FieldWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * The question of which blocks the cache has, and its answer. For a small change these are most of
 * the traffic, so the CIDs are binary, as a repeated protobuf field, and each answer is a letter.
 * Bad input throws {@link MalformedException}.
 */
public final class CheckFormat {
  static final int MOST_QUESTION_BYTES = Upload.MOST_PER_CALL * (Multihash.MAX_DIGEST_BYTES + 16);

  private static final int CID = 1;

  private CheckFormat() {}

  public static byte[] writeQuestion(List<Cid> blocks) {
    FieldWriter out = new FieldWriter();
    blocks.forEach(block -> out.bytes(CID, block.toBytes()));
    return out.toBytes();
  }

  static List<Cid> readQuestion(byte[] question) {
    List<Cid> blocks = new ArrayList<>();
    FieldReader in = new FieldReader(question);
    while (in.next()) {
      if (!in.isBytes(CID) || blocks.size() == Upload.MOST_PER_CALL) {
        throw new MalformedException(
            "it must be a list of up to " + Upload.MOST_PER_CALL + " CIDs");
      }
      blocks.add(Cid.decode(in.bytes()));
    }
    return blocks;
  }

  static String writeAnswer(List<Presence> answers) {
    return answers.stream().map(CheckFormat::letter).collect(joining());
  }

  public static List<Presence> readAnswer(String letters, int asked) {
    if (letters.length() != asked) {
      throw new MalformedException(letters.length() + " answers came for " + asked + " blocks");
    }
    return letters.chars().mapToObj(CheckFormat::presence).toList();
  }

  private static String letter(Presence presence) {
    return switch (presence) {
      case LACKING -> "L";
      case BLOCK -> "B";
      case WHOLE -> "W";
    };
  }

  private static Presence presence(int letter) {
    return switch (letter) {
      case 'L' -> Presence.LACKING;
      case 'B' -> Presence.BLOCK;
      case 'W' -> Presence.WHOLE;
      default -> throw new MalformedException("an answer must be L, B or W");
    };
  }
}

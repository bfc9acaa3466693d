package io.startrail.node.files;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.dag.DagNode;

public final class FileBlockFuzzer {
  private FileBlockFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    try {
      DagNode.File file = FileExporter.fileIn(Cid.v0(Cid.ofRaw(input).multihash()), input);
      assertThat(file.bytes().remaining() + file.links().size()).isLessThan(input.length);
    } catch (MalformedException refused) {
      assertThat(refused.getMessage()).isNotBlank();
    }
  }
}

package io.startrail.node.files;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;

public final class FileNodeFuzzer {
  private FileNodeFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    try {
      FileNode node = FileNode.decode(Cid.DAG_PB, input);
      assertThat(node.data().length + node.children().size()).isLessThan(input.length);
    } catch (MalformedException refused) {
      assertThat(refused.getMessage()).isNotBlank();
    }
  }
}

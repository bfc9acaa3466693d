package io.startrail.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.startrail.bitswap.Cid;
import io.startrail.dag.DagNode;
import io.startrail.dag.TreeWalk;
import java.io.File;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Archives, as the system's tar unpacks them. */
class TarTest extends OnAGateway {
  private final Cid small = dags.raw("small");

  @Test
  void aTreeUnpacksAsItWasPublished(@TempDir Path out) throws Exception {
    assumeTrue(File.separatorChar == '/', "needs tar and symlinks");
    String longName = "n".repeat(150);
    Map<String, Cid> many = new HashMap<>();
    for (int i = 0; i < 600; i++) {
      many.put("f" + i, dags.raw("x".repeat(i)));
    }
    Cid root =
        dags.directory(
            Map.of(
                "big.bin",
                dags.file(noise(300_001), 4096, 5),
                "many",
                dags.sharded(many),
                "empty",
                dags.directory(Map.of()),
                longName,
                dags.directory(Map.of(longName, small)),
                "link",
                dags.symlink(longName + "/" + longName),
                "a/../inside",
                small));

    Reply reply = get("/ipfs/" + root + "?format=tar");
    assertThat(reply.headers())
        .containsEntry("Content-Type", "application/x-tar")
        .containsEntry("Etag", "W/\"" + root + ".x-tar\"");
    Path archive = Files.write(out.resolve("all.tar"), reply.body());
    Process tar =
        new ProcessBuilder("tar", "-xf", archive.toString(), "-C", out.toString())
            .redirectErrorStream(true)
            .start();
    assertThat(tar.getInputStream()).isEmpty();
    assertThat(tar.waitFor()).isZero();

    Path top = out.resolve(root.toString());
    assertThat(top.resolve("big.bin")).hasBinaryContent(noise(300_001));
    assertThat(top.resolve("empty")).isEmptyDirectory();
    assertThat(top.resolve("link")).isSymbolicLink().hasContent("small");
    assertThat(top.resolve("inside")).hasContent("small");
    for (int i = 0; i < 600; i++) {
      assertThat(top.resolve("many/f" + i)).hasSize(i);
    }
  }

  @Test
  void aFileAloneIsOneEntry() {
    Reply reply = get("/ipfs/" + small, "Accept: application/x-tar");
    assertThat(reply.body()).hasSize(4 * 512);
    assertThat(reply.text()).startsWith(small + "\0").contains("\0small\0");
  }

  @Test
  void whatAFixedFieldCannotHoldGoesInAPaxRecord() {
    DagNode huge = new DagNode.File(1L << 33, ByteBuffer.allocate(0), List.of(), List.of());
    assertThat(
            new String(
                TarHeader.of(new TreeWalk.Entry("é".repeat(45) + "x", huge)),
                StandardCharsets.UTF_8))
        .contains("101 path=" + "é".repeat(45) + "x\n19 size=8589934592\n");
  }

  @Test
  void noNameLeadsOutOfTheTopDirectory() {
    for (String name : List.of("..", "../x", "a/../../x", "..\\x", "a\0b", "n".repeat(5000))) {
      assertThat(get("/ipfs/" + dags.directory(Map.of(name, small)) + "?format=tar").summary())
          .as(name)
          .startsWith("502 the content is malformed");
    }
    Cid deeper = dags.directory(Map.of("a", dags.directory(Map.of("../../x", small))));
    assertThat(ask("GET /ipfs/" + deeper + "?format=tar HTTP/1.1").text())
        .doesNotContain("small")
        .doesNotEndWith("0\r\n\r\n");
  }
}

package io.startrail.it.uploads;

import static io.startrail.it.harness.Wait.await;
import static io.startrail.it.uploads.SeededSite.bytesOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Varint;
import io.startrail.dag.Car;
import io.startrail.dag.Dags;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** One node with a heap of 128 MB, which ends if it ever runs out. */
class SmallHeapUploadsIT {
  private static final int LARGE_MEBIBYTES = Integer.getInteger("it.uploadMiB", 400);
  private static final int LAST_BY_NAME = 9;

  @RegisterExtension final Lab lab = new Lab();
  private final SplittableRandom random = new SplittableRandom(1);
  private Target node;
  private String token;
  private SeededSite kept;
  private long keptBlocks;

  @Test
  void badCarsAreRefusedAndALargeOnePasses() throws Exception {
    HostBuilder builder =
        lab.host(HostKind.EMBEDDED)
            .hardWorking()
            .jvmFlags("-Xmx128m", "-XX:+ExitOnOutOfMemoryError");
    token = Target.token(builder, "ci");
    node = Target.start(builder);
    kept = SeededSite.random(random, 20, 100_000);
    node.upload(token, kept);
    keptBlocks = node.host().metric("startrail_cache_blocks");

    // It has the kept site's blocks too, which a refusal must leave alone.
    List<SeededSite.File> files = new ArrayList<>(kept.files());
    files.add(new SeededSite.File(1, 3_000_000));
    SeededSite.File last = new SeededSite.File(2, 1000);
    files.set(LAST_BY_NAME, last);
    SeededSite site = new SeededSite(files);
    byte[] car = site.car();
    byte[] header = bytesOf(Car.header(Cid.parse(site.root())));
    refusedAtItsEnd("cut short", Arrays.copyOf(car, car.length - 1));
    refusedAtItsEnd("cut short", Arrays.copyOf(car, header.length / 2));
    Cid lastLeaf = Cid.ofRaw(last.content());
    int lastSection = Car.section(lastLeaf, last.content()).remaining();
    refusedAtItsEnd(lastLeaf.toString(), Arrays.copyOf(car, car.length - lastSection));
    byte[] wrong = car.clone();
    wrong[wrong.length - 1] ^= 1;
    refusedAtOnce(lastLeaf.toString(), wrong);
    for (long size : new long[] {Block.MAX_BYTES + 1000, 1L << 31, Long.MAX_VALUE}) {
      refusedAtOnce("section of " + size + " bytes", car, varint(size));
      refusedAtOnce("header of " + size + " bytes", varint(size));
    }

    String large = uploadLargeFile();
    assertThat(node.pins(token)).containsOnlyKeys(kept.root(), large);
  }

  private void refusedAtItsEnd(String cause, byte[] car) throws Exception {
    try (DagImport upload = node.beginImport(token)) {
      assertRefused(upload.send(car).end().reply(), cause);
    }
  }

  /** The request never ends, so the refusal cannot have waited for more. */
  private void refusedAtOnce(String cause, byte[]... parts) throws Exception {
    try (DagImport upload = node.beginImport(token)) {
      for (byte[] part : parts) {
        upload.send(part);
      }
      // The last bytes of a form's part are held back while they may be the start of its boundary.
      assertRefused(upload.send(new byte[100]).reply(), cause);
    }
  }

  private void assertRefused(String reply, String cause) throws Exception {
    assertThat(reply).doesNotStartWith("HTTP/1.1 200").contains(cause);
    assertThat(node.pins(token)).containsOnlyKeys(kept.root());
    await("the blocks that it brought are gone")
        .until(() -> node.host().metric("startrail_cache_blocks"), held -> held == keptBlocks);
    assertThat(node.sites()).containsOnly("/ipfs/" + kept.root());
    node.assertServes(kept);
  }

  /** In leaves of the largest size, each made when it is sent. Returns the root. */
  private String uploadLargeFile() throws Exception {
    int count = LARGE_MEBIBYTES / (Block.MAX_BYTES >> 20);
    List<Cid> leaves = IntStream.range(0, count).mapToObj(i -> Cid.ofRaw(leaf(i))).toList();
    Dags dags = new Dags();
    Cid root = dags.fileNode("", leaves, Collections.nCopies(count, (long) Block.MAX_BYTES));
    try (DagImport upload = node.beginImport(token)) {
      upload.send(bytesOf(Car.header(root))).send(bytesOf(Car.section(root, dags.block(root))));
      for (int i = 0; i < count; i++) {
        upload.send(bytesOf(Car.section(leaves.get(i), leaf(i))));
      }
      String reply = upload.end().reply();
      assertThat(DagImport.acknowledges(reply, root.toString())).as(reply).isTrue();
    }
    for (int i = 0; i < count; i++) {
      long first = (long) i * Block.MAX_BYTES;
      String range = "Range: bytes=" + first + "-" + (first + Block.MAX_BYTES - 1);
      byte[] read = node.gateway().get("/ipfs/" + root, range).body();
      assertThat(Arrays.mismatch(read, leaf(i))).as("in leaf %d", i).isEqualTo(-1);
    }
    return root.toString();
  }

  private static byte[] leaf(int number) {
    return Content.random(number, Block.MAX_BYTES);
  }

  private static byte[] varint(long value) {
    return Varint.write(ByteBuffer.allocate(Varint.size(value)), value).array();
  }
}

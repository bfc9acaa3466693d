package io.startrail.node.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.dag.Link;
import io.startrail.dag.UnixFs;
import io.startrail.node.Mutants;
import io.startrail.node.store.MemoryBlockstore;
import io.startrail.node.store.Storage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FilesTest {
  private final MemoryBlockstore store = new MemoryBlockstore();

  private StoredFile add(byte[] data, int leafBytes) throws IOException {
    return FileImporter.add(
        new ByteArrayInputStream(data),
        leafBytes,
        (cid, block) -> store.put(cid.multihash(), block));
  }

  private Cid put(byte[] dagPb) {
    Cid cid = Cid.v0(HashFunction.SHA2_256.hash(dagPb));
    store.put(cid.multihash(), dagPb);
    return cid;
  }

  private static UnixFs.Part part(Cid cid, long fileBytes) {
    return new UnixFs.Part(new Link(cid, 5, ""), fileBytes);
  }

  private byte[] read(Cid root) {
    Queue<Runnable> loop = new ArrayDeque<>();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    CompletableFuture<Long> length =
        FileExporter.export(
            root,
            cid -> CompletableFuture.completedFuture(store.get(cid.multihash())),
            ReadAhead.USUAL,
            new Storage(store, Runnable::run, loop::add),
            out);
    while (!loop.isEmpty()) {
      loop.remove().run();
    }
    assertThat(length.getNow(-1L)).isEqualTo(out.size());
    return out.toByteArray();
  }

  private static byte[] bytes(int length) {
    byte[] data = new byte[length];
    new Random(1).nextBytes(data);
    return data;
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "10, 1", "11, 3", "1740, 175", "1741, 178"})
  void aFileReadsBackAtEveryEdgeOfTheTree(int length, int blocks) throws IOException {
    StoredFile file = add(bytes(length), 10);

    assertThat(file.blocks()).hasSize(blocks).endsWith(file.root());
    assertThat(file.bytes()).isEqualTo(length);
    assertThat(read(file.root())).isEqualTo(bytes(length));
  }

  @Test
  void aFileGetsTheCidThatHeliaGivesIt() throws IOException {
    assertThat(add(bytes(20_000_000), 256 << 10).root())
        .hasToString("bafybeiabv4tiuywy6zet3tzj5kn7wtodyqarlwugncgitmqtcpquhi6ftu");
  }

  @Test
  void whatIsNotASoundFileIsRefusedWithItsCause() throws IOException {
    Cid leaf = add(bytes(5), 10).root();
    Cid deep = leaf;
    for (int i = 0; i < 17; i++) {
      deep = put(UnixFs.writeFile(List.of(part(deep, 5))));
    }
    Cid tooDeep = deep;
    Cid tooLong = put(UnixFs.writeFile(List.of(part(leaf, 4))));
    Cid tooShort = put(UnixFs.writeFile(List.of(part(leaf, 6))));
    Cid tooWide = put(UnixFs.writeFile(Collections.nCopies(8193, part(leaf, 5))));

    assertThatThrownBy(() -> read(tooDeep)).hasMessageContaining("16 levels deep");
    assertThatThrownBy(() -> read(tooLong)).hasMessageContaining("add up to its 4 bytes");
    assertThatThrownBy(() -> read(tooShort)).hasMessageContaining("add up to its 6 bytes");
    assertThatThrownBy(() -> read(tooWide)).hasMessageContaining("more than 8192 links");
    assertThatThrownBy(() -> read(put(new byte[] {10, 2, 8, 1}))).hasMessageContaining("directory");
  }

  @Test
  void corruptBlocksFailOnlyAsMalformed() throws IOException {
    Mutants.feed(
        FileBlockFuzzer::fuzzerTestOneInput,
        3000,
        store.get(add(bytes(25), 10).root().multihash()));
  }
}

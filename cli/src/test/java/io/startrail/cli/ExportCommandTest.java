package io.startrail.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.bitswap.Cid;
import io.startrail.cache.store.StoredBlocks;
import io.startrail.cli.export.CarExport;
import io.startrail.dag.CarReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExportCommandTest {
  @TempDir Path repo;
  @TempDir Path folder;
  private Cid page;
  private Cid docs;
  private Cid root;
  private final Cid empty = Cid.ofRaw(new byte[0]);

  @BeforeEach
  void store() throws IOException {
    page = put(Cid.RAW, "<p>hello".getBytes(UTF_8));
    docs = document(Map.of("page", page));
    root = document(new TreeMap<>(Map.of("again", page, "docs", docs, "empty", empty)));
  }

  private Cid document(Map<String, Cid> links) throws IOException {
    ObjectNode node = Json.object();
    links.forEach((name, cid) -> node.putObject(name).put("/", cid.toString()));
    return put(Cid.DAG_JSON, node.toString().getBytes(UTF_8));
  }

  private Cid put(long codec, byte[] data) throws IOException {
    Cid cid = Cid.v1(codec, Cid.ofRaw(data).multihash());
    Files.createDirectories(fileOf(cid).getParent());
    Files.write(fileOf(cid), data);
    return cid;
  }

  private Path fileOf(Cid cid) {
    String name = HexFormat.of().formatHex(cid.multihash().toBytes());
    return repo.resolve("startrail/blocks/" + name.substring(name.length() - 2) + "/" + name);
  }

  private Path car() {
    return folder.resolve("site.car");
  }

  private Run export(Object site) {
    return Run.of("export", site, "-o", car(), "--json", "--repo", repo);
  }

  /** The root, and then the blocks. */
  private static List<Cid> read(byte[] car) {
    List<Cid> cids = new ArrayList<>();
    CarReader reader = new CarReader(section -> cids.add(section.cid()));
    reader.read(ByteBuffer.wrap(car));
    reader.finish();
    cids.addAll(0, reader.roots());
    return cids;
  }

  @Test
  void writesEachBlockOnceWithNoNodeAndWhateverTheDirectorysState() throws IOException {
    Files.writeString(repo.resolve("config"), "{broken");
    Files.writeString(repo.resolve("startrail/version"), "99");
    Files.writeString(repo.resolve("startrail/added-sites"), "[broken");
    Run run = export("https://gateway.test/ipfs/" + root);

    assertThat(read(Files.readAllBytes(car()))).containsExactly(root, root, page, docs, empty);
    assertThat(run.json().path("bytes").asLong()).isEqualTo(Files.size(car()));
    assertThat(run.json().path("blocks").asInt()).isEqualTo(4);
    assertThat(run.exitCode()).isZero();
  }

  @Test
  void aNameLeadsToTheServedVersionAndAPathBelowIt() throws IOException {
    Files.writeString(
        repo.resolve("startrail/sites"),
        "damaged\n/ipns/a.test\t/ipfs/%s\t/ipfs/%s\t\n".formatted(root, page));

    assertThat(export("a.test").json().path("root").asText()).isEqualTo(root.toString());
    assertThat(export("https://a.test/docs/").exitCode()).isZero();
    assertThat(read(Files.readAllBytes(car()))).containsExactly(docs, docs, page);
    assertThat(export("a.test/other").err()).contains("has no \"other\"");
    assertThat(List.of(export("b.test"), export("blog"))).allMatch(run -> run.exitCode() == 4);
  }

  @Test
  void aMissingOrDamagedBlockIsNamedAndLeavesAnEarlierFileAsItWas() throws IOException {
    Files.writeString(car(), "earlier");
    Files.writeString(fileOf(docs), "rot");
    Run damaged = export(root);
    Files.delete(fileOf(docs));
    Run missing = export(root);

    assertThat(damaged.err()).contains(docs.toString(), "damaged");
    assertThat(damaged.exitCode()).isEqualTo(1);
    assertThat(missing.err()).contains(docs + " is not in the cache");
    assertThat(missing.exitCode()).isEqualTo(4);
    assertThat(folder.toFile().list()).containsExactly("site.car");
    assertThat(car()).hasContent("earlier");
  }

  @Test
  void aStreamThatFailsAtAnyBlockIsNoValidCar() throws IOException {
    for (Cid lost : List.of(docs, page, root)) {
      Files.delete(fileOf(lost));
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      assertThatThrownBy(() -> new CarExport(new StoredBlocks(repo)).write(root, out))
          .hasMessageContaining(lost.toString());
      assertThatThrownBy(() -> read(out.toByteArray())).hasMessageContaining("cut short");
    }
  }

  @Test
  void aDagThatRepeatsItselfIsWrittenOnce() throws IOException {
    Cid top = page;
    for (int depth = 0; depth < 60; depth++) {
      top = document(Map.of("left", top, "right", top));
    }
    assertThat(export(top).json().path("blocks").asInt()).isEqualTo(61);
  }

  @Test
  void misuseIsExplained() {
    assertThat(Run.of("export", root, "--json", "--repo", repo).err()).contains("needs --output");
    assertThat(Run.of("export", root, "-o", folder, "--repo", repo).err()).contains("name a file");
    assertThat(Run.of("export", root, "-o", folder.resolve("no/x.car"), "--repo", repo).err())
        .contains("cannot write", "x.car");
  }
}

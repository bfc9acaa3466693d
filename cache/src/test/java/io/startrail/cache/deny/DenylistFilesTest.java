package io.startrail.cache.deny;

import static io.startrail.cache.deny.Rules.block;
import static io.startrail.cache.deny.Rules.plain;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.cache.deny.DenylistFiles.Loaded;
import io.startrail.cache.settings.Settings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DenylistFilesTest {
  private static final Cid A = block("a");
  private static final Cid B = block("b");

  @TempDir Path system;
  @TempDir Path own;
  private Path file;
  private DenylistFiles files;
  private long now;

  @BeforeEach
  void denyA() throws IOException {
    file = Files.writeString(own.resolve("m.deny"), "# first\n" + plain(A), UTF_16);
    files = new DenylistFiles(List.of(system, own, own.resolve("absent")), () -> now);
    assertThat(reload().denylist().denies(A)).isTrue();
  }

  @Test
  void looksInTheStandardDirectories() {
    assertThat(DenylistFiles.directories(Path.of("/r"), Map.of("HOME", "/h")))
        .map(Path::toString)
        .containsExactly("/etc/ipfs/denylists", "/h/.config/ipfs/denylists", "/r/denylists");
    assertThat(DenylistFiles.directories(Path.of("/r"), Map.of("XDG_CONFIG_HOME", "/x")))
        .contains(Path.of("/x/ipfs/denylists"));
  }

  @Test
  void laterNamesWinAndThenLaterDirectories() throws IOException {
    Files.writeString(system.resolve("m.deny"), "!" + plain(A));
    Files.writeString(system.resolve("z.txt"), "!" + plain(A));
    assertThat(reload().denylist().denies(A)).isTrue();
    Files.writeString(system.resolve("z.deny"), "!" + plain(A));
    assertThat(reload().denylist().denies(A)).isFalse();
  }

  @Test
  void aRuleAppliesAtOnceAndIsLiftedOnceTheFileIsStill() throws IOException {
    Files.writeString(file, plain(B));
    assertThat(List.of(A, B)).allMatch(reload().denylist()::denies);
    Denylist settled = settle().denylist();
    assertThat(settled.denies(A)).isFalse();
    assertThat(settled.denies(B)).isTrue();
  }

  @Test
  void aRewriteInPlaceNeverUnblocks() throws IOException {
    for (String soFar : List.of("", plain(B), plain(B) + "/ipfs/baf", plain(B) + plain(A))) {
      Files.writeString(file, soFar);
      now += DenylistFiles.SETTLE.toNanos() - 1;
      assertThat(reload().denylist().denies(A)).isTrue();
    }
    now += DenylistFiles.SETTLE.toNanos();
    assertThat(files.load().denylist().denies(A)).isTrue();
  }

  @Test
  void anAppendedExceptionAppliesAtOnce() throws IOException {
    Files.writeString(file, plain(A) + "!" + plain(A));
    assertThat(reload().denylist().denies(A)).isFalse();
  }

  @Test
  void aFileCutShortOrUnreadableKeepsItsRulesAndSaysSo() throws IOException {
    Files.writeString(file, plain(B) + "/ipfs/baf");
    assertStillDenied("m.deny:2: ", "cut short");
    Files.writeString(file, "version: 2\n---\n");
    assertStillDenied("cannot be read", "version");
    Files.delete(file);
    Files.createDirectory(file);
    assertStillDenied("cannot be read", "not a regular file");
    Files.delete(file);
    Files.delete(own);
    Files.createFile(own);
    assertStillDenied("cannot be read", "not a directory");
    Files.delete(own);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<html>502 Bad Gateway</html>",
        "<html>\n/*x\n/y\n</html>",
        "{\"error\": 429}\n",
        "\0\0\0\0\0",
        ""
      })
  void aFileThatIsNoDenylistKeepsTheLastGoodRules(String download) throws IOException {
    Files.move(
        Files.writeString(own.resolve(".part"), download), file, StandardCopyOption.ATOMIC_MOVE);

    assertStillDenied("m.deny cannot be read", download.isEmpty() ? "empty" : "no denylist");
    assertThat(files.load().complete()).isTrue();
  }

  @Test
  void aListThatWasNeverReadIsTriedUntilItCanBe() throws IOException {
    Path other = Files.writeString(own.resolve("n.deny"), "Not Found");
    assertThat(reload().complete()).isFalse();
    now += DenylistFiles.RETRY.toNanos();
    assertThat(reload().complete()).isFalse();

    Files.writeString(other, plain(B));
    assertThat(reload().complete()).isTrue();
  }

  @Test
  void readsGzipUnlessItIsCutShort() throws IOException {
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(zipped)) {
      out.write(plain(B).getBytes(UTF_8));
    }
    Files.write(own.resolve("list.deny.gz"), zipped.toByteArray());
    assertThat(reload())
        .matches(loaded -> loaded.denylist().denies(B) && loaded.problems().isEmpty());

    Files.write(file, Arrays.copyOf(zipped.toByteArray(), zipped.size() - 12));
    assertStillDenied("cut short");
  }

  @Test
  void noFileIsSkippedInSilence() throws IOException {
    Files.writeString(own.resolve("a.deny.txt"), plain(B));
    Files.writeString(own.resolve("m.deny.bak"), plain(B));

    Loaded loaded = reload();

    assertThat(loaded.denylist().denies(B)).isFalse();
    assertThat(loaded.problems()).singleElement().asString().contains("a.deny.txt has no effect");
    assertThat(loaded.notes(Settings.DEFAULTS, List.of()))
        .singleElement()
        .asString()
        .contains("m.deny.bak has no effect");
  }

  @Test
  void aListTooLargeForMemoryCountsAsUnread() throws IOException {
    files.limitMemory(4000);
    Files.writeString(own.resolve("n.deny"), plain(B).repeat(100));

    Loaded loaded = reload();

    assertThat(loaded.complete()).isFalse();
    assertThat(loaded.problems()).singleElement().asString().contains("Limits.Memory");
  }

  @Test
  void emptyingAFileIsReported() throws IOException {
    Files.writeString(file, "# none\n");
    reload();
    Loaded loaded = settle();
    assertThat(loaded.denylist().denies(A)).isFalse();
    assertThat(loaded.problems()).singleElement().asString().contains("lifted");
  }

  @Test
  void deletingAFileLiftsItsRules() throws IOException {
    Files.delete(file);
    assertThat(reload().denylist()).matches(list -> list.denies(A) && list.rules() == 1);
    assertThat(settle().denylist()).matches(list -> !list.denies(A) && list.rules() == 0);
    assertThat(files.files()).isEmpty();
  }

  @Test
  void holdsAMillionRules() throws IOException {
    try (Writer out = Files.newBufferedWriter(system.resolve("big.deny"))) {
      for (int i = 1_000_001; i < 2_000_000; i++) {
        out.write("//" + "0".repeat(57) + i + "\n");
      }
      out.write(Rules.legacy(B));
    }
    Loaded loaded = reload();
    assertThat(loaded.problems()).isEmpty();
    assertThat(loaded.denylist().rules()).isEqualTo(1_000_001);
    assertThat(List.of(A, B, block("c")))
        .filteredOn(loaded.denylist()::denies)
        .containsExactly(A, B);
  }

  private void assertStillDenied(String... problem) {
    reload();
    now += 100 * DenylistFiles.SETTLE.toNanos();
    Loaded loaded = files.load();
    assertThat(loaded.denylist().denies(A)).isTrue();
    assertThat(loaded.problems().get(0)).contains(problem);
  }

  private Loaded settle() {
    now += DenylistFiles.SETTLE.toNanos();
    return reload();
  }

  private Loaded reload() {
    assertThat(files.changed()).isTrue();
    Loaded loaded = files.load();
    assertThat(files.changed()).isFalse();
    return loaded;
  }
}

package io.startrail.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.cache.store.CacheDirectory;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the commands do with no node running. */
class CommandsTest {
  private static final byte[] DATA = {1, 2, 3};
  private static final Cid CID = Cid.ofRaw(DATA);

  @TempDir Path repo;

  @BeforeEach
  void listenNowhere() throws IOException {
    configure("\"Listen\": \"off\"");
  }

  @Test
  void everyCommandHasHelpAndAPlaceInTheManual() throws IOException {
    Path docs = Path.of(System.getProperty("startrail.root"), "docs");
    String manual = "";
    for (String page : List.of("operating.md", "status-page.md", "install.md")) {
      manual += Files.readString(docs.resolve(page)).replace("`startrail ", "`");
    }
    for (String command : Main.commandLine().getSubcommands().keySet()) {
      Run help = Run.of(command, "--help");
      assertThat(help.exitCode()).isZero();
      assertThat(help.out()).contains("Usage: startrail " + command);
      assertThat(manual).contains("`" + command);
    }
  }

  @Test
  void aNestedCommandHasItsOwnHelp() {
    Run help = Run.of("bench", "kubo", "--help");

    assertThat(help.exitCode()).isZero();
    assertThat(help.out()).contains("Usage: startrail bench kubo", "--network");
  }

  @Test
  void misuseIsExplainedWithoutAStackTrace() {
    assertFails(Run.of(), 2, "Usage: startrail");
    assertFails(Run.of("statsu"), 2, "startrail status");
    assertFails(Run.of("purge", "--repo", repo), 2, "CID");
    assertFails(Run.of("purge", "x\u001b[2J", "--repo", repo), 2, "\"x\\u001b[2J\" names no block");
    assertFails(Run.of("top", "-n", 0, "--repo", repo), 2, "allowed: 1 to 1000");
    assertFails(Run.of("status", "--repo", ""), 2, "--repo is empty");
    assertFails(Run.of("status", "--repo", repo.resolve("none")), 1, "none does not exist");
    assertFails(Run.of("check-config", "--repo", repo.resolve("config")), 1, "is not a directory");
  }

  @Test
  void theDemoRefusesAnUnusableFile() throws IOException {
    try (RandomAccessFile sparse = new RandomAccessFile(repo.resolve("huge").toFile(), "rw")) {
      sparse.setLength(1_000_000_001);
    }
    assertFails(Run.of("demo", "--file", repo.resolve("huge")), 2, "limit of 1.0 GB");
    assertFails(
        Run.of("demo", "--file", Files.createFile(repo.resolve("empty"))), 2, "it is empty");
    assertFails(Run.of("demo", "--file", repo.resolve("none")), 2, "no such file");
    assertFails(Run.of("demo", "--file", repo), 2, "directory");
  }

  @Test
  void anErrorIsJsonTooWhenJsonWasAskedFor() throws IOException {
    Run run = Run.of("status", "--json", "--repo", repo);
    assertFails(run, 3, "no agent answers");
    assertThat(run.json().path("error").asText()).contains("Listen is \"off\"");
  }

  @Test
  void checkConfigShowsValuesAsUnderstoodAndReadsItsOwnOutput() throws IOException {
    configure("\"storagemax\": \"2 KiB\", \"Popularity\": {\"Hop\": \"90s\"}");
    Run text = Run.of("check-config", "--repo", repo);
    assertThat(text.out()).containsPattern("StorageMax +2048").containsPattern("Hop +\"1m30s\"");

    var settings = Run.of("check-config", "--json", "--repo", repo).json().path("settings");
    Files.writeString(repo.resolve("config"), "{\"Startrail\":" + settings + "}");
    Run again = Run.of("check-config", "--json", "--repo", repo);
    assertThat(again.json().at("/config/ok").asBoolean()).isTrue();
    assertThat(again.json().path("settings")).isEqualTo(settings);
  }

  @Test
  void checkConfigListsTheProblemsOfConfigAndDenylists() throws IOException {
    configure("\"Mode\": \"fast\"");
    Path list = Files.createDirectory(repo.resolve("denylists")).resolve("my.deny");
    Files.writeString(list, "/ipfs/" + CID + "\noops\n");
    Run run = Run.of("check-config", "--repo", repo);
    assertThat(run.exitCode()).isEqualTo(1);
    assertThat(run.out()).contains("Startrail.Mode is \"fast\"", list + ":2: \"oops\"");
  }

  @Test
  void purgeWorksOnDiskUnlessTheCacheIsHeld() throws IOException {
    assertThat(Run.of("purge", CID, "--repo", repo).exitCode()).isEqualTo(4);
    assertThat(CacheDirectory.under(repo)).doesNotExist();

    String name = HexFormat.of().formatHex(CID.multihash().toBytes());
    Path shard = CacheDirectory.under(repo).resolve("blocks/" + name.substring(name.length() - 2));
    Path block = Files.write(Files.createDirectories(shard).resolve(name), DATA);
    try (CacheDirectory held = CacheDirectory.open(repo)) {
      assertFails(Run.of("purge", CID, "--repo", repo), 1, held.path() + " is held");
      assertThat(block).exists();
    }

    assertThat(Run.of("purge", "ipfs://" + Cid.v0(CID.multihash()), "--repo", repo).exitCode())
        .isZero();
    assertThat(block).doesNotExist();
    assertThat(CacheDirectory.under(repo).resolve("audit.log"))
        .content()
        .contains("purged", CID.toString());
    assertThat(Run.of("purge", CID, "--repo", repo).exitCode()).isEqualTo(4);
  }

  @Test
  void sizesRoundIntoTheNextUnit() {
    assertThat(Units.bytes(999)).isEqualTo("999 B");
    assertThat(Units.bytes(999_960)).isEqualTo("1.0 MB");
    assertThat(Units.bytes(Long.MAX_VALUE)).isEqualTo("9.2 EB");
  }

  private void configure(String section) throws IOException {
    Files.writeString(repo.resolve("config"), "{\"Startrail\": {" + section + "}}");
  }

  static void assertFails(Run run, int exitCode, String cause) {
    assertThat(run.err()).contains(cause).doesNotContain("Exception");
    assertThat(run.exitCode()).as(run.err()).isEqualTo(exitCode);
  }
}

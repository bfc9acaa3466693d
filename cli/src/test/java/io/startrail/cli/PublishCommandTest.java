package io.startrail.cli;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.bitswap.Cid;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.http.Server;
import io.startrail.names.GatewayLinks;
import io.startrail.publish.car.UploadMemory;
import io.startrail.publish.server.Publishers;
import io.startrail.publish.tokens.TokenFile;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command against the real endpoint and its routes. */
class PublishCommandTest {
  private static final SiteLabel BLOG = new SiteLabel("blog");

  @TempDir Path repo;
  @TempDir Path site;
  private final CacheInMemory cache = new CacheInMemory();
  private final List<Throwable> bugs = new CopyOnWriteArrayList<>();
  private TokenFile tokens;
  private Path tokenFile;
  private Server server;

  @BeforeEach
  void serve() throws IOException {
    tokens = new TokenFile(repo);
    tokenFile = repo.resolve("secret");
    useToken("ci");
    InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    server =
        Publishers.start(
            address,
            tokens,
            () -> cache,
            new UploadMemory(),
            () -> GatewayLinks.of("http://0.0.0.0:8080", "gw.test"),
            bugs::add);
    for (String page : List.of("a/1", "a/2", "b/1", "b/2")) {
      Files.createDirectories(site.resolve(page).getParent());
      Files.writeString(site.resolve(page), page);
    }
  }

  @AfterEach
  void stop() {
    assertThat(cache.open).as("uploads left open").isEmpty();
    server.close();
    assertThat(bugs).isEmpty();
  }

  @Test
  void printsTheCidAndTheLinks() {
    String cid = Run.of("publish", site, "--only-hash").out().strip();
    String name = CacheInMemory.NAME.toString();

    Run run = publish("--site", "blog", "--name", "v1 & caf\u00e9+");

    assertThat(run.out().lines())
        .containsExactly(
            cid,
            "ipfs://" + cid,
            "ipns://" + name.substring("/ipns/".length()),
            "http://127.0.0.1:8080/ipfs/" + cid + "/",
            "http://127.0.0.1:8080" + name + "/",
            "http://" + name.substring("/ipns/".length()) + ".ipns.gw.test:8080/");
    assertThat(run.err()).contains("Published 4 files", "in 7 blocks");
    assertThat(cache.pinned)
        .containsExactly(PinRequest.of(Cid.parse(cid), "v1 & caf\u00e9+", BLOG));
    assertThat(publish("--quiet")).isEqualTo(new Run(0, cid + System.lineSeparator(), ""));
  }

  @Test
  void asksNothingBelowWhatIsWholeAndSendsOnlyWhatIsLacking() throws IOException {
    publish();
    Files.writeString(site.resolve("b/1"), "new");
    cache.asked.clear();

    assertThat(publish("--json").json().path("sentBlocks").asInt()).isEqualTo(3);
    assertThat(cache.asked).hasSize(5).doesNotContain(leaf("a/1"));

    cache.blocks.remove(leaf("a/1"));
    JsonNode mended = publish("--json").json();
    assertThat(mended.path("sentBlocks").asInt()).isEqualTo(1);
    assertThat(mended.path("name").isNull()).isTrue();
    assertThat(cache.pinned).hasSize(3);
  }

  @Test
  void aLargeFileTakesSeveralRequestsAndARefusalMidwayGivesItsReason() throws IOException {
    byte[] film = new byte[10 << 20];
    new Random(1).nextBytes(film);
    Files.write(site.resolve("film"), film);

    cache.refusalOfBlocks = new Refused(Refused.Reason.NO_ROOM, "no room \u001b[2J");
    assertFails(publish(), 1, "the cache refused: no room \\u001b[2J");

    cache.refusalOfBlocks = null;
    assertThat(publish("--json").json().path("sentBytes").asLong()).isGreaterThan(film.length);
    assertThat(cache.pinned).hasSize(1);
  }

  @Test
  void aFileThatChangesBeforeItIsSentAbandonsTheUpload() {
    cache.onCheck = () -> site.resolve("b/2").toFile().delete();

    assertFails(publish(), 1, site.resolve("b/2") + ": it changed");
    assertThat(cache.pinned).isEmpty();
  }

  @Test
  void waitsForACacheThatIsStartingButNotForOneThatRefuses() {
    cache.refusalsToBegin.add(new Refused(Refused.Reason.UNAVAILABLE, "starting"));
    assertThat(publish().exitCode()).isZero();

    cache.refusalsToBegin.add(new Refused(Refused.Reason.OVER_QUOTA, "over quota"));
    assertFails(publish(), 1, "over quota");
  }

  @Test
  void aTokenForOneSiteDeploysThatAndNoOther() throws IOException {
    useToken("blogger", BLOG);
    Path key = Files.writeString(repo.resolve("key"), "exported");

    assertFails(publish("--site", "shop", "--key", key), 1, "only blog, and not shop");
    assertThat(cache.keys).isEmpty();
    assertThat(publish("--json").json().path("site").asText()).isEqualTo("blog");
    assertThat(publish("--site", "blog", "--key", key).exitCode()).isZero();
    assertThat(cache.keys.get(BLOG)).asString(UTF_8).isEqualTo("exported");

    tokens.revoke("blogger");
    assertFails(publish(), 1, "revoked");
    assertThat(cache.pinned).hasSize(2);
  }

  @Test
  void aTokenFileMayComeFromWindows() throws IOException {
    String secret = Files.readString(tokenFile).strip();
    for (var encoding : List.of(UTF_8, UTF_16LE)) {
      Files.writeString(tokenFile, "\ufeff" + secret + "\r\n", encoding);
      assertThat(publish().exitCode()).isZero();
    }
    Files.writeString(tokenFile, "token: " + secret);
    Run refused = publish();
    assertFails(refused, 2, "must hold a token and nothing else");
    assertThat(refused.err()).doesNotContain(secret);
  }

  @Test
  void misuseIsExplainedBeforeAnythingIsSent() {
    assertFails(publish("--site", "My Blog"), 2, "lower-case letters");
    assertFails(publish("--site", ""), 2, "--site is not valid");
    assertFails(publish("--key", tokenFile), 2, "--key needs --site");
    assertFails(publish("--site", "blog", "--key", repo.resolve("none")), 1, "no such file");
    assertFails(publish("--name", "x".repeat(256)), 2, "at most 255");
    assertFails(publish("--repo", repo), 2, "either --to or --repo");
    assertFails(Run.of("publish", "", "--only-hash"), 2, "DIR is empty");
    assertFails(Run.of("publish", repo.resolve("none"), "--only-hash"), 1, "none: no such file");
    assertThat(cache.asked).isEmpty();
  }

  private void useToken(String name, SiteLabel... sites) throws IOException {
    Files.writeString(tokenFile, tokens.add(name, Owner.NO_QUOTA, List.of(sites)) + "\n");
  }

  private Run publish(Object... more) {
    String url = "http://127.0.0.1:" + server.address().getPort() + "/";
    Stream<Object> usual = Stream.of("publish", site, "--to", url, "--token-file", tokenFile);
    return Run.of(Stream.concat(usual, Stream.of(more)).toArray());
  }

  private static Cid leaf(String text) {
    return Cid.ofRaw(text.getBytes(UTF_8));
  }

  private static void assertFails(Run run, int exitCode, String cause) {
    CommandsTest.assertFails(run, exitCode, cause);
    assertThat(run.out()).isEmpty();
  }
}

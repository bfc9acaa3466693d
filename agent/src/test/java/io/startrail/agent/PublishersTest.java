package io.startrail.agent;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.startrail.bitswap.Cid;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.dag.Car;
import io.startrail.hooks.NodeListener.Hook;
import io.startrail.hooks.NodeListener.Node;
import io.startrail.publish.tokens.TokenFile;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The endpoint and Kubo's RPC over a real cache, in what the real tools cannot be made to do. */
class PublishersTest {
  private static final String LISTENING = "'Publish': {'Listen': '127.0.0.1:0'}";

  @TempDir Path repo;
  private final List<String> log = new CopyOnWriteArrayList<>();
  private Supervisor supervisor;
  private String token;
  private int port;

  @BeforeEach
  void start() throws IOException {
    token = token("ci");
    Log lines = new Log(log::add);
    Node node = new Node("test", repo, Set.of(Hook.values()));
    HookFailures failures = new HookFailures(lines, () -> 0);
    supervisor =
        new Supervisor(
            node, new FakeHost(true), List.of(), new SwitchableTap(), 1, failures, lines);
    configure(LISTENING);
    String line = log.stream().filter(each -> each.contains("publishers at")).findAny().get();
    port = URI.create(line.substring(line.indexOf("http:"))).getPort();
    await().until(() -> post("dag/import?pin-roots=false", token, car("x")).contains(" 200 "));
  }

  @AfterEach
  void stop() throws IOException {
    supervisor.close();
    assertThat(log).noneMatch(line -> line.contains(token) || line.contains("request failed"));
  }

  @Test
  void followsTheConfigAndKeepsOffTheOtherPorts() throws IOException {
    configure(LISTENING + ", 'Mode': 'off'");
    assertThat(post("version", token, "")).contains(" 503 ", "the cache is off");

    configure("'Debug': false");
    assertThatThrownBy(() -> post("version", token, "")).isInstanceOf(ConnectException.class);

    String same = "{'Listen': '127.0.0.1:" + port + "'}";
    configure("'Publish': " + same + ", 'Gateway': " + same);
    assertThat(supervisor.status().problems())
        .singleElement()
        .asString()
        .contains("the gateway's port", "Startrail.Publish.Listen");
    configure(port, "'Publish': " + same);
    assertThat(supervisor.status().problems()).anyMatch(line -> line.contains("page's port"));
    configure("'Publish': " + same);
    assertThat(supervisor.status().problems()).isEmpty();
    assertThat(post("version", token, "")).contains(" 200 ");

    Files.writeString(repo.resolve("startrail/publishers"), "noise\n");
    supervisor.step();
    assertThat(supervisor.status().problems()).singleElement().asString().contains("line 1 of");
  }

  @Test
  void neitherKindOfTokenOpensTheOthersDoor() throws IOException {
    assertThat(post("pin/ls", supervisor.token(), "")).contains(" 401 ", "Bearer", "unknown");
    assertThat(post("pin/ls", "", "")).contains(" 401 ", "needs a bearer token");
    String purge = "/api/purge?cid=" + cid("x");
    assertThat(answer(send(port, purge, token, "", 0))).contains(" 404 ");
    assertThat(answer(send(port, "/metrics", "", "", 0))).contains(" 401 ");

    int operators = URI.create(Files.readString(repo.resolve("startrail/api")).strip()).getPort();
    assertThat(answer(send(operators, purge, token, "", 0))).contains(" 401 ");
    assertThat(answer(send(operators, purge, supervisor.token(), "", 0))).contains(" 200 ");
  }

  @Test
  void anUploadWhoseTokenIsRevokedMeanwhileDoesNotCommit() throws IOException {
    String body = car("secret plans");
    String goOn = "HTTP/1.1 100 Continue\r\n\r\n";
    Socket client =
        send(port, "/api/v0/dag/import", token, "Expect: 100-continue\r\n", body.length());
    assertThat(client.getInputStream().readNBytes(goOn.length())).asString().isEqualTo(goOn);

    new TokenFile(repo).revoke("ci");
    client.getOutputStream().write(body.getBytes(ISO_8859_1));

    assertThat(answer(client)).contains(" 401 ", "revoked");
    assertThat(post("pin/ls", token("ci"), "")).endsWith("{}\n");
  }

  @Test
  void aClientThatGivesUpOnAFetchLeavesNoPin() throws IOException {
    Cid nobodyHas = cid("nobody has this");
    try (Socket waiting = send(port, "/api/v0/pin/add?arg=" + nobodyHas, token, "", 0)) {
      await().until(() -> follows(nobodyHas));
      assertThat(post("pin/ls", token, "")).endsWith("{}\n");
      assertThat(waiting.getInputStream().available()).isZero();
    }
    await().until(() -> !follows(nobodyHas));
    assertThat(post("pin/rm?arg=" + nobodyHas, token, "")).contains("not pinned");
  }

  @Test
  void aTokenSeesAndRemovesOnlyItsOwnPins() throws IOException {
    assertThat(post("dag/import", token, car("mine"))).contains(" 200 ");
    String other = token("other");

    assertThat(post("pin/ls", other, "")).endsWith("{}\n");
    assertThat(post("pin/rm?arg=" + cid("mine"), other, "")).contains(" 500 ", "not pinned");
    assertThat(post("pin/ls", token, "")).contains(cid("mine").toString());
  }

  @Test
  void thePinsNamePicksOneOfTheTokensSites() throws IOException {
    String both = token("both", "blog", "docs");
    String add = "pin/add?arg=" + cid("page") + "&name=";
    assertThat(post("dag/import", both, car("page"))).contains(" 403 ", "--pin-roots=false");
    assertThat(post("dag/import?pin-roots=false", both, car("page"))).contains(" 200 ");
    assertThat(post(add + "shop", both, "")).contains(" 403 ", "only blog or docs");
    assertThat(post(add + "docs", both, "")).contains(" 200 ");

    String blog = token("blog", "blog");
    assertThat(post(add + "docs", blog, "")).contains(" 403 ", "only blog, and not docs");
    assertThat(post(add + "a&arg=" + cid("x"), blog, "")).contains(" 400 ", "one root");
    assertThat(post("pin/ls", blog, "")).endsWith("{}\n");
    assertThat(post(add + "build-1f2e", blog, "")).contains(" 200 ");
    assertThat(post("pin/rm?arg=" + cid("page"), blog, "")).contains(" 400 ", "blog");
  }

  @Test
  void saysWhatItCannotDo() throws IOException {
    String x = cid("x").toString();
    assertThat(post("name/publish", token, "")).contains(" 501 ", "dag/import, id, pin/add");
    assertThat(post("pin/add", token, "")).contains(" 400 ", "is required");
    assertThat(post("pin/add?arg=%00", token, "")).contains(" 400 ", "invalid path");
    assertThat(post("pin/add?arg=" + x + "/a", token, "")).contains(" 400 ", "no name or path");
    assertThat(post("pin/add?arg=/ipns/a.example", token, "")).contains("no name or path");
    assertThat(post("pin/add?recursive=false&arg=" + x, token, "")).contains("only recursive");
    assertThat(post("pin/add?recursive=no&arg=" + x, token, "")).contains("true or false");
    assertThat(post("pin/add", token, "a".repeat(70_000))).contains(" 413 ");
    assertThat(post("pin/ls?type=any", token, "")).contains("invalid type 'any'");
    assertThat(post("pin/ls?arg=" + x, token, "")).contains("path '" + x + "' is not pinned");
    assertThat(post("dag/import", token, "--b--")).contains(" 400 ", "nothing would be pinned");
    assertThat(post("dag/import", token, "not multipart")).contains(" 400 ", "cut short");
  }

  private boolean follows(Cid root) {
    return supervisor.sites().sites().toString().contains(root.toString());
  }

  private String token(String name, String... sites) throws IOException {
    return new TokenFile(repo)
        .add(name, Owner.NO_QUOTA, Stream.of(sites).map(SiteLabel::new).toList());
  }

  private void configure(String settings) throws IOException {
    configure(0, settings);
  }

  private void configure(int statusPort, String settings) throws IOException {
    String json = "{'Startrail': {'Listen': '127.0.0.1:" + statusPort + "', " + settings + "}}";
    Files.writeString(repo.resolve("config"), json.replace('\'', '"'));
    supervisor.step();
    supervisor.step();
  }

  private static Cid cid(String block) {
    return Cid.ofRaw(block.getBytes(ISO_8859_1));
  }

  /** A multipart body with a CAR of one block. */
  private static String car(String block) {
    return "--b\r\n\r\n"
        + ISO_8859_1.decode(Car.header(cid(block)))
        + ISO_8859_1.decode(Car.section(cid(block), block.getBytes(ISO_8859_1)))
        + "\r\n--b--";
  }

  private String post(String command, String secret, String body) throws IOException {
    Socket client = send(port, "/api/v0/" + command, secret, "", body.length());
    client.getOutputStream().write(body.getBytes(ISO_8859_1));
    return answer(client);
  }

  private static Socket send(int to, String path, String secret, String headers, int length)
      throws IOException {
    String head =
        """
        POST %s HTTP/1.1\r
        Host: localhost\r
        Connection: close\r
        Authorization: Bearer %s\r
        Content-Type: multipart/form-data; boundary="b"\r
        Content-Length: %d\r
        %s\r
        """;
    Socket client = new Socket(InetAddress.getLoopbackAddress(), to);
    client.setSoTimeout(60_000);
    client
        .getOutputStream()
        .write(head.formatted(path, secret, length, headers).getBytes(ISO_8859_1));
    return client;
  }

  private static String answer(Socket client) throws IOException {
    try (client) {
      return new String(client.getInputStream().readAllBytes(), ISO_8859_1);
    }
  }
}

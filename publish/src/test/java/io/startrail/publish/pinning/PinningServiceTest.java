package io.startrail.publish.pinning;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Publishing;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.config.ConfigFile;
import io.startrail.config.ConfigValue;
import io.startrail.http.Server;
import io.startrail.publish.car.UploadMemory;
import io.startrail.publish.server.Publishers;
import io.startrail.publish.tokens.TokenFile;
import java.lang.reflect.Proxy;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The real server and tokens, before a list of pins that stands in for the cache. */
class PinningServiceTest {
  private static final HttpClient HTTP =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();
  private static final PeerId SELF = new PeerId(Pins.root("self").multihash());
  private static final String ADDRESS = "/ip4/127.0.0.1/tcp/4001";
  private static final String PIN = "{\"cid\":\"" + Pins.root("a") + "\"}";

  private final List<Pin> pins = new CopyOnWriteArrayList<>();
  private final List<Throwable> bugs = new CopyOnWriteArrayList<>();
  private volatile Refused refusal;
  private int made;
  private TokenFile tokens;
  private String token;
  private Server server;

  private record Reply(int status, ConfigValue json) {
    String id() {
      return json.get("requestid").text();
    }

    String error() {
      ConfigValue error = json.get("error");
      return status + " " + error.get("reason").text() + ": " + error.get("details").text();
    }
  }

  @BeforeEach
  void start(@TempDir Path repo) throws Exception {
    tokens = new TokenFile(repo);
    token = tokens.add("ci", Owner.NO_QUOTA, List.of());
    Publishing cache =
        (Publishing)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {Publishing.class},
                (proxy, method, arguments) -> answer(method.getName(), arguments));
    server =
        Publishers.start(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
            tokens,
            () -> cache,
            new UploadMemory(),
            () -> null,
            bugs::add);
  }

  @AfterEach
  void stop() {
    server.close();
    assertThat(bugs).isEmpty();
  }

  @Test
  void aPinIsAddedReadReplacedAndDeleted() throws Exception {
    String pin =
        """
        {"cid":"%s","name":"a \\"blog\\"","origins":["/ip4/127.0.0.2/tcp/1"],"meta":{"app":"x"}}"""
            .formatted(Pins.root("a"));
    Reply added = send("POST", "/pins", pin);
    assertThat(added.status).isEqualTo(202);
    assertThat(added.json.toJson())
        .isEqualTo(
            """
            {"requestid":"1","status":"pinning","created":"2030-01-31T17:00:00.001Z","pin":%s,\
            "delegates":["%s/p2p/%s"],"info":{}}"""
                .formatted(pin, ADDRESS, SELF));
    Reply read = send("GET", "/pins/1", "");
    assertThat(read.status).isEqualTo(200);
    assertThat(read.json.toJson()).isEqualTo(added.json.toJson());

    Reply replaced = send("POST", "/pins/1", PIN);
    assertThat(replaced.status).isEqualTo(202);
    assertThat(pins).extracting(Pin::id).containsExactly(replaced.id()).doesNotContain("1");
    assertThat(send("DELETE", "/pins/" + replaced.id(), "").status).isEqualTo(202);
    assertThat(pins).isEmpty();
  }

  @Test
  void infoHasTheSizeOrTheCause() throws Exception {
    PinRequest request = PinRequest.of(Pins.root("a"), "", null);
    pins.add(new Pin("whole", "ci", Pins.START, request, Pin.Status.PINNED, 1234, ""));
    pins.add(new Pin("lost", "ci", Pins.START, request, Pin.Status.FAILED, 0, "nobody has it"));
    assertThat(send("GET", "/pins/whole", "").json.get("info").toJson())
        .isEqualTo("{\"dag_size\":\"1234\"}");
    assertThat(send("GET", "/pins/lost", "").json.get("info").toJson())
        .isEqualTo("{\"status_details\":\"nobody has it\"}");
  }

  @Test
  void pagesGoFromTheNewestAndCountAllThatMatch() throws Exception {
    assertThat(send("GET", "/pins", "").json.toJson()).isEqualTo("{\"count\":0,\"results\":[]}");
    for (int i = 0; i < 12; i++) {
      send("POST", "/pins", PIN);
    }
    ConfigValue first = send("GET", "/pins?status=pinning", "").json;
    assertThat(first.get("count").text()).isEqualTo("12");
    assertThat(ids(first)).hasSize(10).startsWith("12").endsWith("3");
    String oldest = first.get("results").items().get(9).get("created").text();
    ConfigValue second = send("GET", "/pins?status=pinning&before=" + oldest, "").json;
    assertThat(second.get("count").text()).isEqualTo("2");
    assertThat(ids(second)).containsExactly("2", "1");
    assertThat(ids(send("GET", "/pins?status=pinning&limit=1", "").json)).containsExactly("12");
  }

  @Test
  void aTokenNeitherSeesNorChangesAnothersPins() throws Exception {
    String path = "/pins/" + send("POST", "/pins", PIN).id();
    List<Pin> before = new ArrayList<>(pins);
    token = tokens.add("other", Owner.NO_QUOTA, List.of());
    assertThat(send("GET", "/pins?status=pinning", "").json.get("count").text()).isEqualTo("0");
    assertThat(send("GET", path, "").error()).startsWith("404 NOT_FOUND");
    assertThat(send("POST", path, PIN).error()).startsWith("404 NOT_FOUND");
    assertThat(send("DELETE", path, "").error()).startsWith("404 NOT_FOUND");
    tokens.revoke("other");
    assertThat(send("POST", "/pins", PIN).error()).startsWith("401 UNAUTHORIZED");
    assertThat(pins).isEqualTo(before);
  }

  @Test
  void aTokenForSitesDeploysTheOneThatThePinNames() throws Exception {
    token = tokens.add("sites", 1000, List.of(new SiteLabel("blog"), new SiteLabel("docs")));
    Reply deployed = send("POST", "/pins", PIN.replace("}", ",\"name\":\"docs\"}"));
    assertThat(deployed.json.get("info").get("site").text()).isEqualTo("docs");
    assertThat(send("POST", "/pins", PIN.replace("}", ",\"name\":\"shop\"}")).error())
        .startsWith("403 FORBIDDEN");
    assertThat(pins).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          POST | /pins         |                           | 400 BAD_REQUEST: the request's body
          POST | /pins         | {}                        | 400 BAD_REQUEST: the body must be
          POST | /pins         | {"cid":"hello"}           | 400 BAD_REQUEST: cid is not a CID
          POST | /pins         | {CID,"name":1}            | 400 BAD_REQUEST: name must be
          POST | /pins         | {CID,"name":"\\ud83d"}    | 400 BAD_REQUEST: a string has half
          POST | /pins         | {CID,"origins":"/ip4"}    | 400 BAD_REQUEST: origins must be
          POST | /pins         | {CID,"meta":{"app":{}}}   | 400 BAD_REQUEST: meta must be
          GET  | /pins?limit=0 |                           | 400 BAD_REQUEST: limit must be
          GET  | /pinsel       |                           | 404 NOT_FOUND
          PUT  | /pins         | {CID}                     | 405 METHOD_NOT_ALLOWED
          PUT  | /pins/1       | {CID}                     | 405 METHOD_NOT_ALLOWED
          """)
  void aWrongRequestIsToldWhy(String method, String path, String body, String error)
      throws Exception {
    String cid = PIN.substring(1, PIN.length() - 1);
    assertThat(send(method, path, body == null ? "" : body.replace("CID", cid)).error())
        .startsWith(error);
    assertThat(pins).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "OVER_QUOTA, 409 INSUFFICIENT_FUNDS",
    "NO_ROOM, 409 INSUFFICIENT_FUNDS",
    "DENIED, 451 DENIED",
    "UNAVAILABLE, 503 UNAVAILABLE"
  })
  void aRefusalKeepsItsCause(Refused.Reason reason, String error) throws Exception {
    refusal = new Refused(reason, "the cause");
    assertThat(send("POST", "/pins", PIN).error()).isEqualTo(error + ": the cause");
  }

  private synchronized Object answer(String call, Object[] arguments) {
    return switch (call) {
      case "self" -> new Provider(SELF, List.of(ADDRESS));
      case "sites" -> completedFuture(Map.of());
      case "pins" -> completedFuture(List.copyOf(pins));
      case "remove" -> {
        pins.removeIf(pin -> ((Set<?>) arguments[0]).contains(pin.id()));
        yield completedFuture(null);
      }
      case "fetch" ->
          refusal != null
              ? failedFuture(refusal)
              : completedFuture(
                  add((Owner) arguments[0], (PinRequest) arguments[1], (String) arguments[2]));
      default -> throw new AssertionError("the service called " + call);
    };
  }

  private Pin add(Owner owner, PinRequest request, String replaces) {
    made++;
    Pin.Status status = Pin.Status.PINNING;
    pins.add(
        0, new Pin("" + made, owner.name(), Pins.START.plusMillis(made), request, status, 0, ""));
    pins.removeIf(pin -> pin.id().equals(replaces));
    return pins.get(0);
  }

  private static List<String> ids(ConfigValue page) {
    return page.get("results").items().stream().map(pin -> pin.get("requestid").text()).toList();
  }

  private Reply send(String method, String target, String body) throws Exception {
    HttpResponse<String> response =
        HTTP.send(
            HttpRequest.newBuilder(
                    URI.create("http://127.0.0.1:" + server.address().getPort() + target))
                .header("Authorization", "Bearer " + token)
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build(),
            HttpResponse.BodyHandlers.ofString());
    return new Reply(
        response.statusCode(),
        response.body().isEmpty() ? ConfigValue.ABSENT : ConfigFile.parse(response.body()));
  }
}

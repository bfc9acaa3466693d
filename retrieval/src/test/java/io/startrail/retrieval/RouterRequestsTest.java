package io.startrail.retrieval;

import static io.startrail.retrieval.ScriptedServer.empty;
import static io.startrail.retrieval.ScriptedServer.ok;
import static io.startrail.retrieval.ScriptedServer.write;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.Mutator;
import io.startrail.bitswap.PeerId;
import io.startrail.names.Name;
import io.startrail.retrieval.client.Body;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class RouterRequestsTest extends RetrievalCase {
  private static final String ID = "12D3KooWD3eckifWpRn9wQpMG9R9hX3sD158z7EqHWmweQAJU5SA";
  private static final String PEER =
      record("\"/ip4/11.0.0.1/tcp/4001\", \"/unknown/1\"", "\"transport-bitswap\"");
  private static final String GATEWAY =
      record("\"/dns/a.example/https\"", "\"transport-ipfs-gateway-http\"");
  private static final String LIST =
      "{\"Providers\": [%s, 7, {\"Schema\": \"new\", \"ID\": {}}, %s, %s]}"
          .formatted(PEER, record("", "\"transport-graphsync-filecoinv1\""), GATEWAY);

  private final List<RoutedProvider> found = new CopyOnWriteArrayList<>();

  private static String record(String addresses, String protocols) {
    return "{\"Schema\": \"peer\", \"ID\": \"%s\", \"Addrs\": [%s], \"Protocols\": [%s], \"X\": [{}]}"
        .formatted(ID, addresses, protocols);
  }

  @Test
  void jsonGivesPeersAndGatewaysAndLeavesTheRestOut() throws IOException {
    ScriptedServer router = serve((path, out) -> ok(out, "application/json", LIST.getBytes(UTF_8)));
    valueOf(findAt(router));

    assertThat(router.requests.get(0)).startsWith("GET /routing/v1/providers/" + CID + "?");
    assertThat(found).extracting(RoutedProvider::mayBeDialled).containsExactly(true, false);
    assertThat(found.get(0).addresses()).hasToString("[/ip4/11.0.0.1/tcp/4001]");
    assertThat(found.get(1).gateway()).hasToString("https://a.example");
  }

  @Test
  void ndjsonIsPassedOnBeforeItEnds() throws IOException {
    ScriptedServer router =
        serve(
            (path, out) ->
                write(
                    out, "HTTP/1.1 200 OK\nContent-Type: application/x-ndjson\n\n" + PEER + "\n"));
    CompletableFuture<?> lookup = findAt(router);

    until(() -> found.size() == 1);
    assertThat(lookup).isNotDone();
  }

  @Test
  void anEndlessListEndsAtTheLimitOrAtItsLength() throws IOException {
    ScriptedServer useful = endless(PEER + "\n");
    valueOf(findAt(useful));
    assertThat(found).hasSize(10);
    until(useful.open::isEmpty);

    assertThat(failureOf(findAt(endless("{}\n")))).hasMessageContaining("longer than");
    assertThat(failureOf(findAt(endless("[[[[")))).hasMessageContaining("a line of over");
  }

  @Test
  void aRouterOnTheInternetCanGiveNoPrivateAddressByNameEither() throws IOException {
    String addresses =
        """
        "/ip4/10.0.0.1/tcp/1", "/dns4/looks-public.example/tcp/1", "/ip4/127.0.0.1/tcp/1/https",
        "/ip4/11.0.0.1/udp/1/quic-v1", "/ip4/11.0.0.1/tcp/80/http"
        """;
    ProvidersBody body = new ProvidersBody(this, 10, found::add);
    body.begin(new Body.Head("application/json", -1, Scope.PUBLIC));
    body.take(ByteBuffer.wrap(record(addresses, "").getBytes(UTF_8))).join();
    body.end().forEach(CompletableFuture::join);

    assertThat(lookedUp).containsExactly("looks-public.example");
    assertThat(found.get(0).addresses()).hasToString("[/ip4/11.0.0.1/udp/1/quic-v1]");
    assertThat(found.get(0).gateway()).isNull();
  }

  @Test
  void nothingFoundIsNoFailure() throws IOException {
    Name.Key name = new Name.Key(PeerId.parse(ID));
    ScriptedServer older = serve((path, out) -> empty(out, 404, "X: y"));
    ScriptedServer newer = serve((path, out) -> ok(out, "text/plain", DATA));
    ScriptedServer holding =
        serve((path, out) -> ok(out, "application/vnd.ipfs.ipns-record", DATA));

    assertThat(failureOf(findAt(older))).isNull();
    assertThat(failureOf(findAt(newer))).hasMessageContaining("not the JSON of a router");
    assertThat(valueOf(retrieval.ipnsRecords(older.url(), name))).isEmpty();
    assertThat(valueOf(retrieval.ipnsRecords(newer.url(), name))).isEmpty();
    assertThat(valueOf(retrieval.ipnsRecords(holding.url(), name))).containsExactly(DATA);
    assertThat(holding.requests.get(0)).startsWith("GET /routing/v1/ipns/k51");
  }

  @Test
  void damagedAnswersAreRefusedOrGiveUsableUrls() {
    Mutator.ofText(List.of(LIST, PEER, GATEWAY))
        .inserting("[", "{", "null", "/http-path/%2F", "/ip4/10.0.0.1")
        .run(ProviderRecordsFuzzer::accepts);
  }

  private ScriptedServer endless(String repeated) throws IOException {
    return serve(
        (path, out) -> {
          write(out, "HTTP/1.1 200 OK\nContent-Type: application/x-ndjson\n\n");
          while (true) {
            write(out, repeated.repeat(100));
          }
        });
  }

  private CompletableFuture<?> findAt(ScriptedServer router) {
    return retrieval.providers(router.url(), CID.multihash(), 10, found::add);
  }
}

package io.startrail.gateway;

import static io.startrail.gateway.MemoryRouter.HELD;
import static io.startrail.gateway.MemoryRouter.HTTPS;
import static io.startrail.gateway.MemoryRouter.LAN;
import static io.startrail.gateway.MemoryRouter.SELF;
import static io.startrail.gateway.MemoryRouter.TCP;
import static io.startrail.gateway.MemoryRouter.WSS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.IpText;
import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.Cid;
import io.startrail.http.Request;
import io.startrail.http.Response;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DelegatedRoutingTest extends OnAGateway {
  private static final String PROVIDERS = "/routing/v1/providers/" + HELD;
  private static final String NOBODY = "{\"Providers\":[]}\n";
  private static final Name.Key KEY =
      (Name.Key) Name.parseIpns("k51qzi5uqu5dh864s5jtzevcw4ciq6mzpglassbg82u7dxexn4ge0gxxuunxpo");

  /** Signed by Kubo, with a TTL of 90 s. */
  private static final IpnsRecord RECORD =
      IpnsRecord.verify(
          KEY,
          Base64.getMimeDecoder()
              .decode(
                  """
          CkEvaXBmcy9iYWZrcmVpYm1ybWVudXhoZ2FvbW9kNG0yNmRzNXp0ZHVqeHpoam9iZ3Zwc3lsMnYybmRjc2txMmlh
          eRJABpZg8oIdxTJJ2DLggCxJtmkl93fJD6VWy0t4HSloqOoL+kf8P3g5UthCcCJ57RKmFc+NKOJM3J43Ye/AijcY
          AxgAIh4yMDI2LTEyLTIzVDA5OjE4OjQyLjI1MDczNTM4OFooADCAiKyjzwJCQGzHS278gN2TLyg4iQ3gr4P/81uy
          zFdZRrDXTaI71TRCWHX0BqN0tphRd8CCVJxJFA7g5I+rExYSQQcn0/aTzAxKmAGlY1RUTBsAAAAU9GsEAGVWYWx1
          ZVhBL2lwZnMvYmFma3JlaWJtcm1lbnV4aGdhb21vZDRtMjZkczV6dGR1anh6aGpvYmd2cHN5bDJ2Mm5kY3NrcTJp
          YXloU2VxdWVuY2UAaFZhbGlkaXR5WB4yMDI2LTEyLTIzVDA5OjE4OjQyLjI1MDczNTM4OFpsVmFsaWRpdHlUeXBl
          AA==
          """));

  @Test
  void namesItselfAsJsonOrAsAStream() {
    String record =
        "{'Schema':'peer','ID':'%s','Addrs':['%s','%s','%s','%s'],"
                .formatted(SELF, TCP, LAN, HTTPS, WSS)
            + "'Protocols':['transport-bitswap','transport-ipfs-gateway-http']}";
    Reply json = get(PROVIDERS);
    Reply stream = get(PROVIDERS, "Accept: application/x-ndjson, application/json;q=0.8");

    assertThat(json.text().replace('"', '\'')).isEqualTo("{'Providers':[" + record + "]}\n");
    assertThat(json.headers())
        .containsEntry("Content-Type", "application/json")
        .containsEntry("Vary", "Accept")
        .containsEntry("Access-Control-Allow-Origin", "*");
    assertThat(stream.text().replace('"', '\'')).isEqualTo(record + "\n");
    assertThat(stream.headers()).containsEntry("Content-Type", "application/x-ndjson");
    assertThat(get(PROVIDERS, "Accept: application/x-ndjson;q=0, */*").text())
        .isEqualTo(json.text());
  }

  @Test
  void anEmptyAnswerIsASuccessThatIsKeptBriefly() {
    Reply reply = get("/routing/v1/providers/" + Cid.ofRaw(new byte[9]));
    assertThat(reply.summary()).isEqualTo("200 " + NOBODY);
    assertThat(reply.headers().get("Cache-Control")).endsWith("max-age=15");
  }

  @Test
  void onlyANearbyClientLearnsPrivateAddressesAndNoSharedCacheMayKeepThem() {
    DirectClient stranger = new DirectClient(source);
    stranger.address = IpText.parse("45.9.0.2");
    Response response = stranger.get(PROVIDERS, Map.of(), Map.of());

    assertThat(new String(stranger.read(response), UTF_8)).contains(TCP).doesNotContain(LAN);
    assertThat(response.headers().get("Cache-Control")).startsWith("public, max-age=300");
    assertThat(get(PROVIDERS).headers().get("Cache-Control")).startsWith("private");
  }

  @Test
  void filtersAddresses() {
    assertThat(addressesWith("TLS")).containsExactly(HTTPS, WSS);
    assertThat(addressesWith("https,quic-v1")).containsExactly(HTTPS);
    assertThat(addressesWith("!tls")).containsExactly(TCP, LAN);
    assertThat(addressesWith("tls%2C!http")).containsExactly(WSS);
    assertThat(get(PROVIDERS + "?filter-addrs=webrtc,unknown").text()).isEqualTo(NOBODY);

    router.addresses = List.of();
    assertThat(get(PROVIDERS + "?filter-addrs=tcp").text()).isEqualTo(NOBODY);
    assertThat(get(PROVIDERS + "?filter-addrs=tcp,unknown").text()).contains(SELF.toString());
  }

  private List<String> addressesWith(String filter) {
    String text = get(PROVIDERS + "?filter-addrs=" + filter).text();
    return Stream.of(TCP, LAN, HTTPS, WSS).filter(text::contains).toList();
  }

  @Test
  void filtersProtocols() {
    String http = PROVIDERS + "?filter-protocols=unknown,transport-ipfs-gateway-http";
    assertThat(get(http).text()).contains(HTTPS, "transport-bitswap");

    router.addresses = List.of(Multiaddr.parse(TCP));
    assertThat(get(http).text()).isEqualTo(NOBODY);
  }

  @Test
  void knowsNoPeerButItself() {
    assertThat(get("/routing/v1/peers/" + Cid.v1(0x72, SELF.multihash())).text())
        .startsWith("{\"Peers\":[{")
        .contains(SELF.toString(), HTTPS);
    assertThat(get("/routing/v1/peers/" + KEY.id()).summary()).isEqualTo("200 {\"Peers\":[]}\n");
  }

  @Test
  void aRecordIsKeptForItsTtlAndNeverPastItsExpiry() {
    Response early = recordAt(Duration.ofSeconds(1000), Map.of());
    Response late = recordAt(Duration.ofSeconds(20), Map.of());

    assertThat(new DirectClient(source).read(early)).isEqualTo(RECORD.toBytes());
    assertThat(early.headers())
        .containsEntry("Content-Type", "application/vnd.ipfs.ipns-record")
        .containsEntry("Cache-Control", "public, max-age=90, stale-if-error=910");
    assertThat(late.headers())
        .containsEntry("Cache-Control", "public, max-age=20, stale-if-error=0");
    Map<String, String> known = Map.of("if-none-match", early.headers().get("Etag"));
    assertThat(recordAt(Duration.ofSeconds(20), known).status()).isEqualTo(304);
  }

  private static Response recordAt(Duration beforeExpiry, Map<String, String> headers) {
    Request request =
        new Request("GET", "/", "", Map.of(), headers, InetAddress.getLoopbackAddress());
    return IpnsResponse.forRouting(request).of(RECORD, RECORD.expiry().minus(beforeExpiry));
  }

  @Test
  void anExpiredRecordIsAsGoodAsNone() {
    assertThat(recordAt(Duration.ZERO, Map.of()).headers().get("Content-Type"))
        .startsWith("text/plain");
    assertThat(get("/routing/v1" + KEY).summary())
        .isEqualTo("200 this router has no record of it\n");
  }

  @Test
  void refusesWithTheCause() {
    assertThat(get("/routing/v1/providers/x").summary()).startsWith("400 \"x\" is not a CID");
    assertThat(get("/routing/v1/peers/").summary()).startsWith("400 \"\" is not a peer ID");
    assertThat(get("/routing/v1/ipns/example.org").summary()).contains("400", "is a domain");
    assertThat(get("/routing/v1/other").status()).isEqualTo(400);
    assertThat(get(PROVIDERS, "Accept: text/html").summary()).contains("406", "application/json");
    assertThat(get("/routing/v1" + KEY, "Accept: application/json").status()).isEqualTo(406);
    assertThat(get("/routing/v1/dht/closest/peers/" + HELD).status()).isEqualTo(501);
    assertThat(ask("PUT /routing/v1" + KEY + " HTTP/1.0").status()).isEqualTo(501);
  }
}

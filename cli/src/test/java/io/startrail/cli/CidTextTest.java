package io.startrail.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Bases;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import java.math.BigInteger;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CidTextTest {
  private static final Cid V1 = Cid.ofRaw(new byte[] {1});
  private static final Cid V0 = Cid.v0(V1.multihash());

  @ParameterizedTest
  @ValueSource(
      strings = {
        " CID\r\n",
        "\"CID\"",
        "<ipfs://CID>",
        "\uFEFFCID\u00a0",
        "/ipfs/CID",
        "/ipfs/CID/",
        "ipfs/CID",
        "ipfs:CID",
        "IPFS://CID/?filename=a.png#top",
        "ipfs://ipfs/CID",
        "dweb:/ipfs/CID",
        "https://gateway.example/ipfs/CID?format=raw",
        "https://www.ipfs.example/ipfs/CID",
        "localhost:8080/ipfs/CID",
        "https://CID.ipfs.gateway.example/",
        "CID.ipfs.localhost:8080"
      })
  void unwraps(String form) {
    for (Cid cid : List.of(V0, V1)) {
      assertThat(CidText.parse(form.replace("CID", cid.toString()))).isEqualTo(cid);
    }
  }

  @Property(seed = "7", tries = 200)
  void everyBaseNamesTheSameBlock(@ForAll byte[] data, @ForAll HashFunction function) {
    Multihash hash = function.hash(data);
    Cid cid = Cid.v1(Cid.DAG_CBOR, hash);
    byte[] bytes = cid.toBytes();
    assertThat(
            List.of(
                cid.toString(),
                cid.toString().toUpperCase(Locale.ROOT),
                "B" + cid.toString().substring(1),
                "z" + Bases.toBase58(bytes),
                "k" + new BigInteger(bytes).toString(36),
                "f" + HexFormat.of().formatHex(bytes),
                "m" + Base64.getEncoder().withoutPadding().encodeToString(bytes),
                "u" + Base64.getUrlEncoder().withoutPadding().encodeToString(bytes),
                hash.toString(),
                HexFormat.of().formatHex(hash.toBytes())))
        .allSatisfy(text -> assertThat(CidText.parse(text).multihash()).as(text).isEqualTo(hash));
  }

  @ParameterizedTest
  @CsvSource({
    "/ipfs/CID/photo.jpg, path below",
    "https://CID.ipfs.gateway.example/a, path below",
    "/ipns/CID, IPNS",
    "ipns://example.org, IPNS",
    "https://CID.ipns.gateway.example, IPNS",
    "Qmabc, letter case",
    "CIDaa, mistyped",
    "'', mistyped"
  })
  void refuses(String form, String cause) {
    assertThatThrownBy(() -> CidText.parse(form.replace("CID", V1.toString())))
        .isInstanceOf(MalformedException.class)
        .hasMessageContaining(cause);
  }

  @Property(seed = "8", tries = 300)
  void anyTextIsReadOrRefused(@ForAll String text, @ForAll byte at) {
    StringBuilder url = new StringBuilder("https://gateway.example/ipfs/" + V1);
    CidTextFuzzer.fuzzerTestOneInput(text.getBytes(UTF_8));
    CidTextFuzzer.fuzzerTestOneInput(
        url.insert(Math.floorMod(at, url.length()), text).toString().getBytes(UTF_8));
  }
}

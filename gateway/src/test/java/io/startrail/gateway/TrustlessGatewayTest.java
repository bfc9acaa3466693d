package io.startrail.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TrustlessGatewayTest extends OnAGateway {
  private static final String CAR = "Accept: application/vnd.ipld.car";

  private final Cid a = dags.raw("aaa");
  private final Cid b = dags.raw("bbb");
  private final Cid inline = Cid.v1(Cid.RAW, Multihash.of(0, new byte[] {'i', 'i', 'i'}));
  private final Cid file = dags.fileNode("", List.of(a, b, a, inline), List.of(3L, 3L, 3L, 3L));
  private final Cid root = dags.directory(Map.of("f", file, "g", file));
  private final String base = "/ipfs/" + root;

  @Test
  void servesARawBlockAsAnAttachment() {
    Reply reply = get(base + "/f", "Accept: application/vnd.ipld.raw");
    assertThat(reply.body()).isEqualTo(dags.block(file));
    assertThat(reply.headers())
        .containsEntry("Content-Type", "application/vnd.ipld.raw")
        .containsEntry("X-Content-Type-Options", "nosniff")
        .containsEntry("Content-Location", base + "/f?format=raw")
        .containsEntry("Etag", "\"" + file + ".raw\"");
    assertThat(reply.headers().get("Content-Disposition"))
        .startsWith("attachment; filename=\"" + file + ".bin\"");
    assertThat(get("/ipfs/" + a + "?format=raw", CAR, "Range: bytes=1-").summary())
        .isEqualTo("206 aa");
  }

  @Test
  void answersTheProbePath() {
    assertThat(get("/ipfs/bafkqaaa?format=raw").summary()).isEqualTo("200 ");
    assertThat(HexFormat.of().formatHex(get("/ipfs/bafkqaaa?format=car").body()))
        .isEqualTo("19a265726f6f747381d82a4500015500006776657273696f6e01");
    assertThat(source.reads).isEmpty();
  }

  @Test
  void aCarHoldsThePathAndThenTheScope() {
    assertThat(car(base)).containsExactly(root, file, a, b);
    assertThat(car(base + "?dag-scope=entity")).containsExactly(root);
    assertThat(car(base + "/f?dag-scope=block")).containsExactly(root, file);
    assertThat(car(base + "/f?dag-scope=entity")).containsExactly(root, file, a, b);
    assertThat(car(base + "?car-dups=y")).containsExactly(root, file, a, b, a, file, a, b, a);
    assertThat(car(base + "/missing")).containsExactly(root);
    assertThat(get(base + "/f").text()).isEqualTo("aaabbbaaaiii");
  }

  @Test
  void entityBytesPickTheLeaves() {
    String path = "/ipfs/" + file + "?entity-bytes=";
    assertThat(car(path + "3:5")).containsExactly(file, b);
    assertThat(car(path + "3:6")).containsExactly(file, b, a);
    assertThat(car(path + "-6:*")).containsExactly(file, a);
    assertThat(car(path + "-999:2")).containsExactly(file, a);
    assertThat(car(path + "3:-7")).containsExactly(file, b);
    assertThat(car(path + "999:*")).containsExactly(file);
    assertThat(car(base + "?entity-bytes=0:5")).containsExactly(root);
  }

  @Test
  void negotiatesTheVariant() {
    Reply reply = get(base, CAR + ";order=foo, application/vnd.ipld.car; dups=y; q=0.5");
    assertThat(reply.headers())
        .containsEntry("Content-Type", "application/vnd.ipld.car; version=1; order=dfs; dups=y")
        .containsEntry("Content-Location", base + "?car-dups=y&format=car");
    String etag = reply.headers().get("Etag");
    assertThat(get(base + "?car-dups=y", CAR, "If-None-Match: " + etag).status()).isEqualTo(304);
    assertThat(get(base, CAR, "If-None-Match: " + etag).status()).isEqualTo(200);
    assertThat(get(base, CAR + "; version=2").status()).isEqualTo(400);
    for (String bad : List.of("dag-scope=x", "entity-bytes=5:1", "entity-bytes=5", "car-dups=2")) {
      assertThat(get(base + "?" + bad, CAR).status()).as(bad).isEqualTo(400);
    }
  }

  private List<Cid> car(String target) {
    Reply reply = get(target, CAR);
    assertThat(reply.status()).isEqualTo(200);
    return CarReader.read(reply.body()).blocks();
  }
}

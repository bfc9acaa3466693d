package io.startrail.testbed.replay;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ContentKeysTest {
  private static final Cid CID = Cid.ofRaw(new byte[] {1});

  @ParameterizedTest
  @CsvSource({
    "V1, V0",
    "V1, V1/",
    "V1, V1?format=raw",
    "V1, /ipfs/V1",
    "V1, /ipfs/V0/",
    "V1, /ipfs/V1?format=raw",
    "V1, /ipfs/V1/?filename=a.png#top",
    "V1, ipfs://V0",
    "V1, https://gateway.ipfs.example/ipfs/V1",
    "V1, https://V1.ipfs.example.org/",
    "V1, V1.ipfs.localhost:8080",
    "/ipfs/V1/a b+c.png, http://V1.ipfs.example.org//a%20b+c.png?download=true",
    "/ipfs/V1/ipfs/x, https://V1.ipfs.example.org/ipfs/x",
    "/ipfs/masked, /ipfs/masked/?format=raw",
    "/ipns/my-site.Example.org/a/, https://my--site-example-org.ipns.example.net/a"
  })
  void waysToAskForTheSameContentAreOneKey(String one, String other) {
    assertThat(key(one)).isEqualTo(key(other));
  }

  @Test
  void otherContentIsAnotherKey() {
    assertThat(List.of("V1", "/ipfs/V1/a", "/ipfs/V1/A", "/ipfs/V1/%", "/ipns/V1", "/a?b", "/a?c"))
        .map(ContentKeysTest::key)
        .doesNotHaveDuplicates();
  }

  private static String key(String form) {
    return ContentKeys.of(
        form.replace("V1", CID.toString()).replace("V0", Cid.v0(CID.multihash()).toString()));
  }
}

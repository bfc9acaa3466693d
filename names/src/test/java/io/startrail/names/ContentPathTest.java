package io.startrail.names;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ContentPathTest {
  private static final String CID = "bafybeiczsscdsbs7ffqz55asqdf3smv6klcw3gofszvwlyarci47bgf354";
  private static final String V0 = "QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn";
  private static final String KEY =
      "k51qzi5uqu5dlvj2baxnqndepeb86cbk3ng7n3i46uzyxzyqj2xjonzllnv0v8";
  private static final String PEER = "12D3KooWRBy97UB99e3J6hiPesre1MZeuNQvfan4gBziswrRJsNK";

  private static String filled(String text) {
    return text.replace("$CID", CID).replace("$V0", V0).replace("$KEY", KEY).replace("$PEER", PEER);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          /ipfs/$CID | /ipfs/$CID
          $CID | /ipfs/$CID
          $V0/docs/ | /ipfs/$V0/docs
          ipfs/$CID | /ipfs/$CID
          IPFS://$CID/a%20b+c?x=1#top | /ipfs/$CID/a b+c
          ipfs://ipfs/$CID | /ipfs/$CID
          dweb:/ipfs/$CID | /ipfs/$CID
          "dnslink=/ipfs/$CID" | /ipfs/$CID
          <https://gateway.example/ipfs/$CID/?filename=a> | /ipfs/$CID
          gateway.example/ipfs/$V0 | /ipfs/$V0
          http://127.0.0.1:8080/ipfs/$CID | /ipfs/$CID
          localhost:8080/ipns/$KEY | /ipns/$KEY
          http://[::1]:8080/ipns/example.org | /ipns/example.org
          https://$CID.ipfs.gateway.example/ipfs/a | /ipfs/$CID/ipfs/a
          http://$KEY.ipns.localhost:8080/ | /ipns/$KEY
          https://my--blog-example-org.ipns.gateway.example | /ipns/my-blog.example.org
          $KEY | /ipns/$KEY
          http://blog.example.org.ipns.localhost:8080/a | /ipns/blog.example.org/a
          $PEER | /ipns/$KEY
          ipns://$PEER | /ipns/$KEY
          Example.ORG. | /ipns/example.org
          _dnslink.example.org | /ipns/example.org
          ipns://example.org/blog | /ipns/example.org/blog
          https://docs.ipfs.example/ | /ipns/docs.ipfs.example
          bücher.example | /ipns/xn--bcher-kva.example
          www.Straße.example | /ipns/www.xn--strae-oqa.example
          größenmaß.example | /ipns/xn--grenma-ctae5r.example
          βόλος.example | /ipns/xn--nxasmm1c.example
          ß.example | /ipns/xn--zca.example
          \u00a0\u200bexample.org\ufeff | /ipns/example.org
          """)
  void readsWhatPeoplePaste(String pasted, String expected) {
    ContentPath path = ContentPath.parsePasted(filled(pasted));

    assertThat(path).hasToString(filled(expected));
    assertThat(ContentPath.parse(path.toString())).isEqualTo(path);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          '' | empty
          mysite | not a CID, an IPNS key, a domain
          /ipfs/ | nothing follows
          /ipfs/bafybeiczsscdsbs7ffqz | no valid CID
          /ipfs/$KEY | belongs after /ipns/
          /ipns/$CID | belongs after /ipfs/
          /var/www | does not begin with
          ftp://example.org | begins with ipfs://
          http://127.0.0.1:8080/ | no domain name
          example..org | label
          exa mple.org | no domain name
          /ipfs/$CID/../a | .. segment
          ipfs://$CID/a%2Fb | encoded slash
          ipfs://$CID/100% | two hex digits
          """)
  void namesWhatIsWrong(String pasted, String cause) {
    assertThatThrownBy(() -> ContentPath.parsePasted(filled(pasted)))
        .isInstanceOf(MalformedException.class)
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          $CID/a | /ipfs/$CID/a
          https://gateway.example/ipfs/$CID/a%2520b?x#y | /ipfs/$CID/a%20b
          /ipfs/$CID/a%20b?x=/1#y | /ipfs/$CID/a%20b?x=/1#y, /ipfs/$CID/a b
          /ipns/$KEY/100% | /ipns/$KEY/100%
          $CID?filename=a.png | /ipfs/$CID
          example.org/%C3%A9#top | /ipns/example.org/\u00e9
          http://a.example.ipns.gw.example/b | /ipns/a.example.ipns.gw.example/b, /ipns/a.example/b
          """)
  void textThatMayBeAPieceOfAUrlIsReadAsItStandsFirst(String pasted, String expected) {
    assertThat(ContentPath.readingsOf(filled(pasted))).hasToString("[" + filled(expected) + "]");
  }

  @Test
  void theNameOfABlocksFileIsAReadingToo() {
    Cid block = Cid.ofRaw(new byte[1]);
    assertThat(ContentPath.readingsOf(HexFormat.of().formatHex(block.multihash().toBytes())))
        .containsExactly(ContentPath.of(block));
  }

  @Test
  void anyTextIsReadOrRefusedWithACause() {
    List<String> pieces =
        List.of(
            "/", "ipfs", "ipns", "://", "https", ".", "-", "%", "?", ":", "@", " ", "\n", "é", "1",
            "k", "\"", "dweb:", "org", CID, V0, KEY, PEER);
    Random random = new Random(1);
    int read = 0;
    for (int i = 0; i < 20_000; i++) {
      StringBuilder text = new StringBuilder();
      random.ints(random.nextInt(7), 0, pieces.size()).forEach(at -> text.append(pieces.get(at)));
      ContentPath path;
      try {
        path = ContentPath.parsePasted(text.toString());
      } catch (MalformedException e) {
        assertThat(e.getMessage()).isNotBlank();
        continue;
      }
      assertThat(ContentPath.parse(path.toString())).isEqualTo(path);
      read++;
    }
    assertThat(read).isGreaterThan(100);
  }
}

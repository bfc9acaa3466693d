package io.startrail.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.Mutator;
import io.startrail.dag.Dags;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class GatewayFuzzTest {
  private static final String[] PATH_PARTS = {
    "/",
    "//",
    "/.",
    "/..",
    "/x/..",
    "%2F",
    "%2e",
    "%",
    "%-0",
    "%00",
    "%0D%0A",
    "\\",
    "/denied.txt",
    "/../private.txt"
  };
  private static final String[] NUMBERS = {
    "0",
    "9",
    "99",
    "100",
    "-",
    "2147483648",
    "999999999999999999",
    "9223372036854775807",
    ",",
    " ",
    "*"
  };

  @Test
  void damagedPaths() {
    String root = "ipfs/" + PathFuzzer.ROOT;
    Mutator.ofText(
            List.of(
                root,
                root + "/www/a+b%20%C3%A9.txt",
                root + "/www/denied.txt/../dir/page.txt",
                "ipns/site.example/dir/",
                "ipns/site.example/dir/./page.txt",
                "ipns/site.example/../../" + root + "/private.txt"))
        .inserting(PATH_PARTS)
        .run(path -> PathFuzzer.accepts(path, "localhost"));
  }

  @Test
  void damagedRedirects() {
    Mutator.ofText(
            List.of(
                "/* /index.html 200",
                "/a/:x/* /:x 200",
                "# a\n/b /c\r\n/a/* https://d.test/:splat?e 302"))
        .inserting(PATH_PARTS)
        .run(RedirectsFuzzer::accepts);
  }

  @Test
  void damagedPathsOnASitesOwnHost() {
    Mutator.ofText(List.of("a+b \u00e9.txt", "dir", "/dir/", "dir/page.txt", "denied.txt/.."))
        .inserting(PATH_PARTS)
        .run(path -> PathFuzzer.accepts(path, PathFuzzer.SITE));
  }

  @Test
  void damagedRoutingRequests() {
    Mutator.ofText(
            List.of(
                "providers/" + MemoryRouter.HELD + "?tls,!ws,unknown",
                "providers/" + MemoryRouter.HELD + "?ip4",
                "peers/" + MemoryRouter.SELF + "?!tcp",
                "ipns/" + MemoryRouter.SELF))
        .inserting(",", "!", "/", "?", "%", "%0D%0A", "\"")
        .run(RoutingFuzzer::accepts);
  }

  @Test
  void damagedRanges() {
    Mutator.ofText(
            List.of("bytes=0-0", "bytes=6-21", "bytes=99-", "bytes=-8", "bytes=100-200, 13-14"))
        .inserting(NUMBERS)
        .run(RangeFuzzer::accepts);
  }

  @Test
  void damagedCarQueries() {
    Mutator.ofText(
            List.of(
                "entity-bytes=3:8",
                "entity-bytes=-5:*",
                "entity-bytes=4:-9&car-dups=y",
                "dag-scope=entity&entity-bytes=-12:15",
                "dag-scope=block&car-version=1&car-order=dfs"))
        .inserting(NUMBERS)
        .run(CarFuzzer::acceptsQuery);
  }

  @Test
  void carsOfDamagedDags() {
    Mutator.ofBytes(CarFuzzer.sampleRoots(new Dags())).run(CarFuzzer::acceptsRootBlock);
  }

  @Test
  void carHeadersOfAnyCid() {
    // CBOR writes the length of a link in another way from 24 bytes on.
    Stream<Cid> inline =
        Stream.of(0, 18, 19, Multihash.MAX_DIGEST_BYTES)
            .map(length -> Cid.v1(Cid.RAW, Multihash.of(0, new byte[length])));
    Cid v0 = Cid.v0(Cid.ofRaw(new byte[1]).multihash());
    Mutator.ofBytes(Stream.concat(inline, Stream.of(v0)).map(Cid::toBytes).toList())
        .run(CarFuzzer::acceptsRootCid);
  }
}

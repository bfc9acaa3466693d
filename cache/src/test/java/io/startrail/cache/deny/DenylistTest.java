package io.startrail.cache.deny;

import static io.startrail.cache.deny.Rules.block;
import static io.startrail.cache.deny.Rules.legacy;
import static io.startrail.cache.deny.Rules.list;
import static io.startrail.cache.deny.Rules.modern;
import static io.startrail.cache.deny.Rules.parse;
import static io.startrail.cache.deny.Rules.plain;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.text.Mutations;
import java.io.IOException;
import java.io.StringReader;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DenylistTest {
  private static final Cid A = block("a");
  private static final Cid B = block("b");

  @ParameterizedTest
  @CsvSource({
    "/ipfs/CID, true",
    "/ipfs/CID/, true",
    "/ipfs/CID/*, true",
    "/ipld/CID, true",
    "'  /ipfs/CID\treason:spam # why', true",
    "\uFEFF/ipfs/CID\u00a0, true",
    "/ipfs/CID/path, false",
    "/ipfs/CID/path/*, false",
    "/ipfs/CID/p*, false",
    "/ipns/CID, false",
    "/ipns/example.org/*, false",
    "/any/path*, false",
    "!/ipfs/CID, false"
  })
  void onlyARuleForTheRootBlocksABlock(String rule, boolean denied) {
    String text = rule.replace("CID", A.toString());
    assertThat(parse(text).problems()).isEmpty();
    assertThat(list(text).rules()).isEqualTo(1);
    assertThat(list(text).denies(Cid.v0(A.multihash()))).isEqualTo(denied);
    assertThat(list(text).denies(B)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "/ipfs/CID/a.png, a.png, true",
    "/ipfs/CID/a.png, a.png2, false",
    "/ipfs/CID/a.png, d/a.png, false",
    "/ipfs/CID/d/, d/a.png, true",
    "/ipfs/CID/d*, dd/a.png, true",
    "/ipfs/CID/d/*, d, true",
    "/ipfs/CID/d/*, e/d, false",
    "/ipfs/CID/caf%C3%A9%20a+b, caf\u00e9 a+b, true",
    "/ipfs/CID/100%, 100%, true",
    "/ipfs/CID, any/path, true",
    "/d/a*, d/a.png, true",
    "/ipfs/CID/a*|!/ipfs/CID/ab, ab, false",
    "/ipfs/CID/a*|!/ipfs/CID/ab, ac, true"
  })
  void aPathRuleDeniesThatPathAndWhatIsBelowIt(String rules, String path, boolean denied) {
    Denylist denylist = list(rules.replace("CID", A.toString()).replace('|', '\n'));

    assertThat(denylist.denies(A, path)).isEqualTo(denied);
    assertThat(denylist.denies(B, path)).isEqualTo(denied && !rules.contains("CID"));
  }

  @Test
  void doubleHashesCoverPathsAndNames() {
    Cid directory = Cid.v1(Cid.DAG_PB, A.multihash());
    Denylist denylist =
        list(
            "//"
                + sha256(A.multihash() + "/a")
                + "\n//"
                + sha256("/ipns/a.org")
                + "\n//"
                + HexFormat.of().formatHex(sha256(directory + "/b").digest())
                + "\n//"
                + HexFormat.of().formatHex(sha256("b.org/").digest()));

    assertThat(List.of("a", "b", "c"))
        .filteredOn(path -> denylist.denies(directory, path))
        .containsExactly("a", "b");
    assertThat(List.of("a.org", "b.org", "c.org"))
        .filteredOn(name -> denylist.deniesName(name, ""))
        .containsExactly("a.org", "b.org");
  }

  @ParameterizedTest
  @CsvSource({
    "gW813G35CnLsy7gRYYHuf63hrz71U1xoLFDVeV7actx6oX, bafyb4ieqht3b2rssdmc7sjv2cy2gfdilxkfh7623nvndziyqnawkmo266a",
    "3f8b9febd851873b3774b937cce126910699ceac56e72e64b866f8e258d09572, bafybeiefwqslmf6zyyrxodaxx4vwqircuxpza5ri45ws3y5a62ypxti42e"
  })
  void agreesWithTheSpecificationsHashedPaths(String hash, String root) {
    assertThat(list("//" + hash).denies(Cid.parse(root), "path")).isTrue();
    assertThat(list("//" + hash).denies(Cid.parse(root), "path2")).isFalse();
  }

  @Test
  void aNameRuleAppliesToFollowedSitesAndIsReportedOtherwise() {
    String key = A.multihash().toString();
    Denylist denylist = list("/ipns/A.org/private\n/ipns/" + key + "\n");

    assertThat(denylist.deniesName("/ipns/a.org", "private/x")).isTrue();
    assertThat(denylist.deniesName("/ipns/a.org", "")).isFalse();
    assertThat(denylist.deniesName(Cid.v1(0x72, A.multihash()).toString(), "x")).isTrue();
    assertThat(denylist.rulesWithoutEffect(List.of("/ipns/" + key)))
        .containsExactly("a.deny:1: \"/ipns/A.org\" has no effect, as it is not a followed site");
    assertThat(denylist.rulesWithoutEffect(null)).isEmpty();
  }

  @Test
  void namesTheRuleThatDenies() {
    Denylist denylist = list("# mine\n" + plain(A) + plain(B) + "!" + plain(B));

    assertThat(denylist.ruleFor(A)).isEqualTo("a.deny line 2");
    assertThat(denylist.ruleFor(B)).isNull();
  }

  private static Multihash sha256(String text) {
    return HashFunction.SHA2_256.hash(text.getBytes(UTF_8));
  }

  @Test
  void theLastMatchWinsAcrossFormsAndFiles() {
    Random random = new Random(5);
    List<Long> codecs = List.of(Cid.RAW, Cid.DAG_PB, Cid.DAG_CBOR);
    for (int round = 0; round < 200; round++) {
      Map<Cid, Boolean> model = new HashMap<>();
      String[] files = {"", "", ""};
      for (int i = 0; i < 12; i++) {
        Cid cid = Cid.v1(codecs.get(random.nextInt(3)), block("" + random.nextInt(4)).multihash());
        boolean deny = random.nextBoolean();
        int form = random.nextInt(3);
        HashFunction function = List.of(HashFunction.values()).get(random.nextInt(4));
        files[i / 4] +=
            (deny ? "" : "!") + List.of(legacy(cid), plain(cid), modern(cid, function)).get(form);
        for (long codec : codecs) {
          model.merge(Cid.v1(codec, cid.multihash()), false, Boolean::logicalOr);
          if (form > 0 || codec == cid.codec()) {
            model.put(Cid.v1(codec, cid.multihash()), deny);
          }
        }
      }
      Denylist denylist = list(files);
      model.forEach((cid, denied) -> assertThat(denylist.denies(cid)).isEqualTo(denied));
    }
  }

  @Test
  void aLegacyRuleNamesOneCodecAndAMultihashStandsForAll() {
    Denylist denylist = list(legacy(Cid.v1(Cid.DAG_PB, A.multihash())));
    assertThat(denylist.denies(Cid.v0(A.multihash()))).isTrue();
    assertThat(denylist.denies(A)).isFalse();
    assertThat(denylist.denies(A.multihash())).isTrue();
    assertThat(denylist.denies(B.multihash())).isFalse();
  }

  @Test
  void takesBareMultihashesAndShortenedDoubleHashes() {
    Multihash blake = HashFunction.BLAKE3.hash(A.multihash().toString().getBytes(UTF_8));
    Multihash shortened = Multihash.of(blake.code(), Arrays.copyOf(blake.digest(), 24));
    assertThat(list("/ipfs/" + blake).denies(blake)).isTrue();
    assertThat(list("//" + shortened).denies(A)).isTrue();
  }

  @Test
  void emptyBlocksAreNeverDenied() {
    assertThat(list(plain(block(""))).denies(block(""))).isFalse();
    Cid emptyFile = Cid.v0(HashFunction.SHA2_256.hash(new byte[] {10, 4, 8, 2, 24, 0}));
    assertThat(list(plain(emptyFile)).denies(emptyFile)).isFalse();
    assertThat(list(legacy(block("{}"))).denies(block("{}").multihash())).isFalse();
  }

  @Test
  void theHeaderHoldsNoRulesButAStraySeparatorHidesNone() {
    String header =
        "version:\u00a01\r\ndescription: >\r\n  /ipfs/" + B + "\r\nhints:\r\n  a: b\r\n---\r\n";
    for (String text :
        List.of(header + plain(A), "---\n" + header + plain(A), plain(A) + "---\n")) {
      assertThat(parse(text).problems()).isEmpty();
      assertThat(list(text).denies(A)).isTrue();
      assertThat(list(text).rules()).isEqualTo(1);
    }
    assertThatThrownBy(() -> parse("version: \"2\"\n---\n"))
        .hasMessageContaining("is \"2\"; allowed: 1");
    assertThat(parse("name: x\n" + "#\n".repeat(1 << 19) + "---\n" + plain(A)).badLines())
        .isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({
    "CID, a rule starts with /ipfs/",
    "!, a rule starts with /ipfs/",
    "/ipsf/CID, a rule for a CID starts with /ipfs/",
    "/ipfs/CIDaa, bad CID",
    "/ipfs/, bad CID",
    "/ipns/, name is missing",
    "/ipfs/CID/caf\uFFFD, not in UTF-8",
    "//abc0, 64 hex digits",
    "//5dtvgXEiSN1uiEXUa7HMNAGLkyFPuM, must use sha2-256"
  })
  void aBadLineIsNamedAndTheRestApplies(String rule, String cause) {
    String text = plain(A) + "\r\n" + rule.replace("CID", block("c").toString()) + "\r" + plain(B);
    assertThat(parse(text).problems())
        .singleElement()
        .asString()
        .startsWith("a.deny:3: ")
        .contains(cause);
    assertThat(List.of(A, B)).allMatch(list(text)::denies);
  }

  @Test
  void linesProblemsAndRulesAreBounded() throws IOException {
    ListParser.Parsed parsed = parse("/".repeat(2 << 20) + "\n" + "x\n".repeat(999) + plain(A));
    assertThat(parsed.problems())
        .hasSize(22)
        .startsWith("a.deny:1: the line is over the limit of 2 MiB")
        .contains("a.deny: 980 more not shown");
    assertThat(parsed.badLines()).isEqualTo(1000);
    assertThat(parsed.rules().rules).isEqualTo(1);

    parsed = ListParser.parse("a.deny", new StringReader(plain(A).repeat(5)), 3, false);
    assertThat(parsed.rules().rules).isEqualTo(3);
    assertThat(parsed.problems()).singleElement().asString().contains(":4: past the limit");
  }

  @Test
  void damageStaysInItsLine() {
    String sample =
        "version: 1\n---\n" + plain(A) + "!" + legacy(B) + modern(B, HashFunction.BLAKE3);
    Random random = new Random(6);
    for (int i = 0; i < 2000; i++) {
      DenylistFuzzer.fuzzerTestOneInput(Mutations.of(sample, random));
    }
  }
}

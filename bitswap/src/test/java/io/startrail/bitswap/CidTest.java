package io.startrail.bitswap;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.Size;
import org.bouncycastle.util.encoders.Base32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CidTest {
  private static final HexFormat HEX = HexFormat.of();

  @Property
  void base32IsThatOfBouncyCastle(@ForAll @Size(max = 70) byte[] bytes) {
    assertThat(Bases.toMultibase32(bytes))
        .isEqualTo("b" + Base32.toBase32String(bytes).replace("=", "").toLowerCase(Locale.ROOT));
  }

  @Test
  void printsTheKnownNamesOfTheEmptyBlock() {
    Cid raw = Cid.ofRaw(new byte[0]);
    assertThat(raw).hasToString("bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku");
    assertThat(Cid.v0(raw.multihash()))
        .hasToString("QmdfTbBqBPQ7VNxZEYEj14VmRuZBkqFbiwReogJgS1zR1n");
  }

  @ParameterizedTest
  @CsvSource({
    "SHA2_256, 1220ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
    "SHA2_512, 1340ddaf35a193617abacc417349ae20413112e6fa4e89a97ea20a9eeee64b55d39a"
        + "2192992a274fc1a836ba3c23a3feebbd454d4423643ce80e2a9ac94fa54ca49f",
    "BLAKE2B_256, a0e40220bddd813c634239723171ef3fee98579b94964e3bb1cb3e427262c8c068d52319",
    "BLAKE3, 1e206437b3ac38465133ffb63b75273a8db548c558465d79db03fd359c6cd5bd9d85"
  })
  void hashesAbcToThePublishedDigest(HashFunction function, String multihash) {
    Multihash expected = Multihash.decode(HEX.parseHex(multihash));
    byte[] abc = "abc".getBytes(US_ASCII);
    assertThat(function.hash(abc)).isEqualTo(expected);
    assertThat(expected.matches(abc)).isTrue();
    assertThat(expected.matches("abd".getBytes(US_ASCII))).isFalse();
  }

  @Test
  void verifiesTruncatedDigestsDownToTwentyBytes() {
    byte[] data = {1, 2, 3};
    byte[] digest = HashFunction.SHA2_256.hash(data).digest();
    assertThat(Multihash.of(0x12, Arrays.copyOf(digest, 20)).matches(data)).isTrue();
    assertThat(Multihash.of(0x12, Arrays.copyOf(digest, 19)).matches(data)).isFalse();
    assertThat(Multihash.of(0x11, new byte[20]).isVerifiable()).isFalse();
  }

  @Property(seed = "1", tries = 300)
  void survivesEverySpelling(
      @ForAll @LongRange(min = 0, max = Long.MAX_VALUE) long codec,
      @ForAll @Size(32) byte[] digest) {
    Multihash multihash = Multihash.of(0x12, digest);
    Cid cid = Cid.v1(codec, multihash);
    assertThat(Cid.decode(cid.toBytes())).isEqualTo(cid);
    assertThat(Cid.parse(cid.toString())).isEqualTo(cid);
    assertThat(Cid.parse(cid.toString().toUpperCase(Locale.ROOT))).isEqualTo(cid);
    assertThat(Cid.parse("f" + HEX.formatHex(cid.toBytes()))).isEqualTo(cid);
    assertThat(Cid.parse("z" + Bases.toBase58(cid.toBytes()))).isEqualTo(cid);
    assertThat(Cid.parse("k" + new BigInteger(1, cid.toBytes()).toString(36))).isEqualTo(cid);
    assertThat(Cid.parse(Cid.v0(multihash).toString())).isEqualTo(Cid.v0(multihash));
  }

  @Property(seed = "2", tries = 100)
  void peerIdsKeepTheirLeadingZero(@ForAll @Size(36) byte[] key) {
    PeerId peer = new PeerId(Multihash.of(0, key));
    assertThat(PeerId.parse(peer.toString())).isEqualTo(peer);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "01",
        "0155",
        "015512",
        "01551202ff",
        "01551201ffff",
        "0255120100",
        "810055120100",
        "1201ff"
      })
  void refusesMalformedBytes(String hex) {
    assertThatThrownBy(() -> Cid.decode(HEX.parseHex(hex))).isInstanceOf(MalformedException.class);
  }
}

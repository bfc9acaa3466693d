package io.startrail.names;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import org.junit.jupiter.api.Test;

class SubdomainLabelTest {
  @Test
  void aDomainIsInlinedAndReadBack() {
    Name domain = new Name.Domain("my-site.xn--strae-oqa.example");
    assertThat(SubdomainLabel.of(domain)).isEqualTo("my--site-xn----strae--oqa-example.ipns");
    assertThat(SubdomainLabel.parseIpns("my--site-xn----strae--oqa-example")).isEqualTo(domain);
    assertThat(SubdomainLabel.parseIpns("my-site.xn--strae-oqa.example")).isEqualTo(domain);
    assertThat(SubdomainLabel.of(new Name.Domain("a-".repeat(21) + "a.example"))).isNull();
  }

  @Test
  void aKeyIsReadFromACidOfAnyCodec() {
    Multihash hash = Cid.ofRaw(new byte[1]).multihash();
    Name key = SubdomainLabel.parseIpns(Cid.v1(Cid.DAG_PB, hash).toString());
    assertThat(key).isEqualTo(Name.parseIpns(hash.toString()));
    assertThat(SubdomainLabel.of(key)).isEqualTo(key.toString().substring(6) + ".ipns");
    assertThatThrownBy(() -> SubdomainLabel.parseIpns("www"))
        .isInstanceOf(MalformedException.class);
  }

  @Test
  void aCidTakesTheFirstBaseThatFits() {
    Multihash hash = Cid.ofRaw(new byte[1]).multihash();
    assertThat(SubdomainLabel.of(new Name.Fixed(Cid.v0(hash))))
        .isEqualTo(Cid.v1(Cid.DAG_PB, hash) + ".ipfs");
    assertThat(SubdomainLabel.of(inline(34))).startsWith("b");
    assertThat(SubdomainLabel.of(inline(35))).startsWith("k");
    assertThat(SubdomainLabel.of(inline(40))).isNull();
  }

  private static Name inline(int bytes) {
    byte[] hash = new byte[2 + bytes];
    hash[1] = (byte) bytes;
    return new Name.Fixed(Cid.v1(Cid.RAW, Multihash.decode(hash)));
  }
}

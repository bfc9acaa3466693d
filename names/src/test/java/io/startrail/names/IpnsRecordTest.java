package io.startrail.names;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.CodedOutputStream;
import io.startrail.bitswap.MalformedException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IpnsRecordTest {
  private static final String FIRST =
      "/ipfs/bafkreibmrmenuxhgaomod4m26ds5ztdujxzhjobgvpsyl2v2ndcskq2iay";

  private static final class Sample {
    final Name.Key name;
    final byte[] wire;

    Sample(Name.Key name, byte[] wire) {
      this.name = name;
      this.wire = wire;
    }

    IpnsRecord verify() {
      return IpnsRecord.verify(name, wire);
    }

    /** In protobuf, a field that comes again replaces the earlier one. */
    Sample with(int field, byte[] value) throws IOException {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      bytes.write(wire);
      CodedOutputStream out = CodedOutputStream.newInstance(bytes);
      out.writeByteArray(field, value);
      out.flush();
      return new Sample(name, bytes.toByteArray());
    }
  }

  private static Sample kubos(String label) throws IOException {
    try (InputStream in = IpnsRecordTest.class.getResourceAsStream("kubo-records.txt")) {
      String[] words =
          new String(in.readAllBytes(), UTF_8)
              .lines()
              .filter(line -> line.startsWith(label + " "))
              .findFirst()
              .orElseThrow()
              .split(" ", -1);
      return new Sample(Name.Key.parse(words[1]), Base64.getDecoder().decode(words[2]));
    }
  }

  private static void assertRefused(Sample sample, String cause) {
    assertThatThrownBy(sample::verify)
        .isInstanceOf(MalformedException.class)
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ed25519", "rsa", "secp256k1", "ecdsa"})
  void readsKubosRecordsOfEveryKeyType(String type) throws IOException {
    IpnsRecord record = kubos(type).verify();

    assertThat(record.value()).hasToString(FIRST);
    assertThat(record.sequence()).isZero();
    assertThat(record.ttl()).isEqualTo(Duration.ofSeconds(90));
    assertThat(record.isValidAt(Instant.parse("2026-12-23T09:18:42Z"))).isTrue();
    assertThat(record.isValidAt(Instant.parse("2026-12-23T09:18:43Z"))).isFalse();
  }

  @Test
  void aV2OnlyRecordWithAHigherSequenceIsNewer() throws IOException {
    IpnsRecord second = kubos("second").verify();

    assertThat(second.value().segments()).isEqualTo(List.of("docs"));
    assertThat(IpnsRecord.OLDEST_FIRST.compare(kubos("ed25519").verify(), second)).isNegative();
  }

  @Test
  void refusesWhatTheNamesKeyDidNotSign() throws IOException {
    Sample good = kubos("ed25519");

    assertRefused(new Sample(kubos("secp256k1").name, good.wire), "signature is wrong");
    assertRefused(new Sample(good.name, kubos("rsa").wire), "another name's");
    assertRefused(new Sample(kubos("ecdsa").name, kubos("rsa").wire), "another name's");
    assertRefused(kubos("rsa").with(7, new byte[0]), "lacks the public key");
    assertRefused(good.with(8, new byte[0]), "no V2 signature");
    assertRefused(good.with(1, "/ipfs/bafkqaaa".getBytes(UTF_8)), "V1 fields differ");
  }

  @Test
  void onlyTheV2SignatureCounts() throws IOException {
    Sample good = kubos("ed25519");

    assertThat(good.with(2, new byte[64]).verify().value()).hasToString(FIRST);
    assertRefused(good.with(8, new byte[64]), "signature is wrong");
  }

  @Test
  void takesTenKibibytesAndNoMore() throws IOException {
    Sample good = kubos("ed25519");
    int padding = IpnsRecord.MAX_BYTES - good.wire.length - 3;

    assertThat(good.with(15, new byte[padding]).verify().value()).hasToString(FIRST);
    assertRefused(good.with(15, new byte[padding + 1]), "larger than");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ed25519", "rsa", "secp256k1", "ecdsa", "second"})
  void noChangedByteChangesWhatARecordSays(String label) throws IOException {
    Sample good = kubos(label);
    IpnsRecord original = good.verify();
    int refused = 0;
    for (int at = 0; at < good.wire.length; at += 3) {
      byte[] changed = good.wire.clone();
      changed[at] ^= (byte) (1 << at % 8);
      try {
        IpnsRecord record = IpnsRecord.verify(good.name, changed);
        assertThat(List.of(record.value(), record.sequence(), record.expiry()))
            .isEqualTo(List.of(original.value(), original.sequence(), original.expiry()));
      } catch (MalformedException e) {
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(good.wire.length / 6);
  }
}

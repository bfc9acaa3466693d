package io.startrail.names;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.dataformat.cbor.CBORFactory;
import com.fasterxml.jackson.dataformat.cbor.CBORGenerator;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Mutator;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

class NamesFuzzTest {
  private static final Cid CID = Cid.ofRaw(new byte[1]);
  private static final String KEY =
      "k51qzi5uqu5dh864s5jtzevcw4ciq6mzpglassbg82u7dxexn4ge0gxxuunxpo";
  private static final String[] PATH_PARTS = {
    "/", ".", "..", "/..", "-", "xn--", "_dnslink.", "\u00df", "\u3002", "\u00ad", " ", "\t", "%2F"
  };

  @ParameterizedTest(name = "{index}")
  @FieldSource("io.startrail.names.IpnsRecordFuzzer#ORIGINALS")
  void damagedRecords(IpnsRecordFuzzer.Original original) {
    Mutator.ofBytes(List.of(original.record().toBytes()))
        .run(wire -> IpnsRecordFuzzer.acceptsInPlaceOf(original, wire));
  }

  @Test
  void damagedDataWithAValidSignature() throws IOException {
    Mutator.ofBytes(
            List.of(
                data(("/ipfs/" + CID + "/docs").getBytes(UTF_8), "2030-01-02T03:04:05.000000006Z"),
                data("/ipns/example.org".getBytes(UTF_8), "2030-01-02T03:04:05+01:00"),
                data(CID.toBytes(), "9999-12-31T23:59:59Z")))
        .inserting(PATH_PARTS)
        .run(IpnsRecordFuzzer::acceptsOnceSigned);
  }

  @Test
  void damagedKeys() {
    Mutator.ofBytes(
            SigningKeyFuzzer.KUBOS.stream().flatMap(key -> key.inBothFormats().stream()).toList())
        .run(SigningKeyFuzzer::accepts);
  }

  @Test
  void damagedLinks() {
    Mutator.ofText(
            List.of(
                "/ipfs/" + CID + "/a%20b?x=1#y",
                "https://" + KEY + ".ipns.gateway.example:8080/a",
                "http://a.example.ipns.localhost/b",
                "ipns://example.org/docs/",
                CID + "/a"))
        .inserting(PATH_PARTS)
        .run(PastedTextFuzzer::accepts);
  }

  @Test
  void damagedDnsLinks() {
    Mutator.ofText(
            List.of(
                "dnslink=/ipfs/" + CID + "/docs/index.html",
                "dnslink=" + Cid.v0(CID.multihash()),
                "v=spf1 -all\ndnslink=/ipns/" + KEY,
                "dnslink=/ipns/_dnslink.B\u00fccher.example./blog/",
                "dnslink=/ipns/b.example\n dnslink=/ipns/a.example\ndnslink=/ipfs/broken"))
        .inserting(PATH_PARTS)
        .run(DnsLinkFuzzer::accepts);
  }

  /** The part of a record that is signed. */
  private static byte[] data(byte[] value, String expiry) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (CBORGenerator out = new CBORFactory().createGenerator(bytes)) {
      out.writeStartObject(5);
      out.writeNumberField("TTL", 90_000_000_000L);
      out.writeBinaryField("Value", value);
      out.writeNumberField("Sequence", 7);
      out.writeBinaryField("Validity", expiry.getBytes(UTF_8));
      out.writeNumberField("ValidityType", 0);
      out.writeEndObject();
    }
    return bytes.toByteArray();
  }
}

package io.startrail.names;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.CodedOutputStream;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.bouncycastle.util.Arrays;

/**
 * A bad record can come from two sides. A DHT server can change a record but cannot sign it, so
 * whatever is accepted must say what the publisher signed. A publisher can sign any bytes, which
 * must be refused with a cause or give a usable record.
 */
public final class IpnsRecordFuzzer {
  /** Kubo's records, one for each type of key. */
  static final List<Original> ORIGINALS = kubosRecords();

  private static final byte[] OWN_SECRET = new byte[Ed25519.SECRET_KEY_SIZE];
  private static final Name.Key OWN_NAME = ownName();
  private static final int SIGNATURE_FIELD = 8;
  private static final int DATA_FIELD = 9;

  record Original(Name.Key name, IpnsRecord record) {
    /** From a label, a name, and a record in base64. */
    static Original of(String line) {
      String[] words = line.split(" ", -1);
      Name.Key name = Name.Key.parse(words[1]);
      return new Original(name, IpnsRecord.verify(name, Base64.getDecoder().decode(words[2])));
    }
  }

  private IpnsRecordFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    for (Original original : ORIGINALS) {
      acceptsInPlaceOf(original, input);
    }
    acceptsOnceSigned(input);
  }

  static boolean acceptsInPlaceOf(Original original, byte[] wire) {
    IpnsRecord record = verifyOrNull(original.name(), wire);
    if (record != null) {
      assertThat(contentOf(record)).isEqualTo(contentOf(original.record()));
    }
    return record != null;
  }

  static boolean acceptsOnceSigned(byte[] data) {
    IpnsRecord record = verifyOrNull(OWN_NAME, signed(data));
    if (record != null) {
      assertThat(ContentPath.parse(record.value().toString())).isEqualTo(record.value());
      assertThat(record.ttl().toNanos()).isNotNegative();
      assertThat(record.isValidAt(record.expiry())).isFalse();
    }
    return record != null;
  }

  private static IpnsRecord verifyOrNull(Name.Key name, byte[] wire) {
    try {
      IpnsRecord record = IpnsRecord.verify(name, wire);
      assertThat(record.toBytes()).isEqualTo(wire);
      return record;
    } catch (MalformedException e) {
      assertThat(e.getMessage()).isNotBlank();
      return null;
    }
  }

  private static List<?> contentOf(IpnsRecord record) {
    return List.of(record.value(), record.sequence(), record.expiry(), record.ttl());
  }

  private static byte[] signed(byte[] data) {
    byte[] message = Arrays.concatenate("ipns-signature:".getBytes(US_ASCII), data);
    byte[] signature = new byte[Ed25519.SIGNATURE_SIZE];
    Ed25519.sign(OWN_SECRET, 0, message, 0, message.length, signature, 0);
    ByteArrayOutputStream wire = new ByteArrayOutputStream();
    try {
      CodedOutputStream out = CodedOutputStream.newInstance(wire);
      out.writeByteArray(SIGNATURE_FIELD, signature);
      out.writeByteArray(DATA_FIELD, data);
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return wire.toByteArray();
  }

  private static Name.Key ownName() {
    byte[] key = new byte[Ed25519.PUBLIC_KEY_SIZE];
    Ed25519.generatePublicKey(OWN_SECRET, 0, key, 0);
    byte[] ed25519Header = HexFormat.of().parseHex("08011220");
    return new Name.Key(new PeerId(Multihash.of(0, Arrays.concatenate(ed25519Header, key))));
  }

  private static List<Original> kubosRecords() {
    try (InputStream in = IpnsRecordFuzzer.class.getResourceAsStream("kubo-records.txt")) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.startsWith("#") && !line.startsWith("second "))
          .map(Original::of)
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

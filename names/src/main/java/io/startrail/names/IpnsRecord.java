package io.startrail.names;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bouncycastle.util.Arrays.concatenate;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.wire.FieldWriter;
import io.startrail.wire.Fields;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** An IPNS record whose signature has been checked. It may have expired. */
public final class IpnsRecord {
  public static final int MAX_BYTES = 10 << 10;

  private static final Comparator<IpnsRecord> AS_SIGNED =
      Comparator.comparing(IpnsRecord::sequence, Long::compareUnsigned)
          .thenComparing(IpnsRecord::expiry);

  /** By sequence, then expiry, then bytes: the order in which DHT servers replace records. */
  public static final Comparator<IpnsRecord> OLDEST_FIRST =
      AS_SIGNED.thenComparing(record -> record.wire, Arrays::compareUnsigned);

  private static final byte[] SIGNED_PREFIX = "ipns-signature:".getBytes(US_ASCII);
  private static final byte[] V1_SUFFIX = "EOL".getBytes(US_ASCII);

  // The numbers of the record's protobuf fields.
  private static final int VALUE = 1;
  private static final int SIGNATURE_V1 = 2;
  private static final int VALIDITY_TYPE = 3;
  private static final int VALIDITY = 4;
  private static final int SEQUENCE = 5;
  private static final int TTL = 6;
  private static final int PUBLIC_KEY = 7;
  private static final int SIGNATURE_V2 = 8;
  private static final int DATA = 9;

  private final byte[] wire;
  private final ContentPath value;
  private final long sequence;
  private final Instant expiry;
  private final Duration ttl;

  private IpnsRecord(byte[] wire, SignedData data) {
    this.wire = wire.clone();
    value = pathIn(data.bytes("Value"));
    sequence = data.unsigned("Sequence");
    expiry = expiryIn(data);
    long nanos = data.unsigned("TTL");
    ttl = Duration.ofNanos(nanos < 0 ? Long.MAX_VALUE : nanos);
  }

  /** Throws {@link MalformedException}, with the cause, unless this name's key signed it. */
  public static IpnsRecord verify(Name.Key name, byte[] wire) {
    if (wire.length > MAX_BYTES) {
      throw new MalformedException("it is larger than " + MAX_BYTES + " bytes");
    }
    Fields fields = fieldsOf(wire);
    byte[] data = fields.bytes(DATA);
    byte[] signature = fields.bytes(SIGNATURE_V2);
    if (data.length == 0 || signature.length == 0) {
      throw new MalformedException("it has no V2 signature");
    }
    PeerKey key = PeerKey.decode(publicKey(name, fields.bytes(PUBLIC_KEY)));
    if (!key.hasSigned(concatenate(SIGNED_PREFIX, data), signature)) {
      throw new MalformedException("its signature is wrong");
    }
    SignedData content = new SignedData(data);
    boolean hasV1Fields = fields.bytes(SIGNATURE_V1).length > 0 || fields.bytes(VALUE).length > 0;
    if (hasV1Fields && !agree(fields, content)) {
      throw new MalformedException("its V1 fields differ from the signed ones");
    }
    return new IpnsRecord(wire, content);
  }

  /**
   * Makes a record as Kubo does: with a V2 signature, and V1's fields for old readers. Throws
   * {@link MalformedException} if they would refuse it.
   */
  public static IpnsRecord sign(
      SigningKey key, ContentPath value, long sequence, Instant expiry, Duration ttl) {
    if (sequence < 0) {
      throw new MalformedException("its sequence would be 2^63 or more, which Kubo cannot read");
    }
    byte[] path = value.toString().getBytes(UTF_8);
    byte[] validity = expiry.toString().getBytes(US_ASCII);
    byte[] data = SignedData.encode(path, sequence, validity, ttl.toNanos());
    FieldWriter record =
        new FieldWriter()
            .bytes(VALUE, path)
            .bytes(SIGNATURE_V1, key.sign(concatenate(path, validity, V1_SUFFIX)))
            .varint(VALIDITY_TYPE, 0)
            .bytes(VALIDITY, validity)
            .varint(SEQUENCE, sequence)
            .varint(TTL, ttl.toNanos());
    Name.Key name = key.name();
    if (!name.id().multihash().isIdentity()) {
      record.bytes(PUBLIC_KEY, key.publicKey().encode());
    }
    record.bytes(SIGNATURE_V2, key.sign(concatenate(SIGNED_PREFIX, data))).bytes(DATA, data);
    return verify(name, record.toBytes());
  }

  public ContentPath value() {
    return value;
  }

  /** Unsigned. */
  public long sequence() {
    return sequence;
  }

  public Instant expiry() {
    return expiry;
  }

  public Duration ttl() {
    return ttl;
  }

  public boolean isValidAt(Instant time) {
    return time.isBefore(expiry);
  }

  /** By sequence and expiry alone. Anybody can change a record's bytes, by adding a field. */
  public boolean supersedes(@Nullable IpnsRecord other) {
    return other == null || AS_SIGNED.compare(this, other) > 0;
  }

  public byte[] toBytes() {
    return wire.clone();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof IpnsRecord that && Arrays.equals(wire, that.wire);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(wire);
  }

  private static Fields fieldsOf(byte[] wire) {
    try {
      return Fields.parse(wire);
    } catch (MalformedException e) {
      throw new MalformedException("it is not protobuf");
    }
  }

  /** A short key is inside the name itself. A longer one must come with the record. */
  private static byte[] publicKey(Name.Key name, byte[] enclosed) {
    Multihash id = name.id().multihash();
    if (enclosed.length == 0 && !id.isIdentity()) {
      throw new MalformedException("it lacks the public key");
    }
    if (enclosed.length == 0) {
      return id.digest();
    }
    if (id.isIdentity() ? !Arrays.equals(id.digest(), enclosed) : !id.matches(enclosed)) {
      throw new MalformedException("its public key is another name's");
    }
    return enclosed;
  }

  private static boolean agree(Fields fields, SignedData data) {
    return Arrays.equals(fields.bytes(VALUE), data.bytes("Value"))
        && Arrays.equals(fields.bytes(VALIDITY), data.bytes("Validity"))
        && fields.varint(VALIDITY_TYPE) == data.unsigned("ValidityType")
        && fields.varint(SEQUENCE) == data.unsigned("Sequence")
        && fields.varint(TTL) == data.unsigned("TTL");
  }

  private static ContentPath pathIn(byte[] value) {
    try {
      // Early publishers wrote a binary CID.
      return value.length > 0 && value[0] != '/'
          ? ContentPath.of(Cid.decode(value))
          : ContentPath.parse(new String(value, UTF_8));
    } catch (MalformedException e) {
      throw new MalformedException("its value is no content path: " + e.getMessage());
    }
  }

  private static Instant expiryIn(SignedData data) {
    if (data.unsigned("ValidityType") != 0) {
      throw new MalformedException("its kind of validity is unknown");
    }
    try {
      return OffsetDateTime.parse(new String(data.bytes("Validity"), US_ASCII)).toInstant();
    } catch (DateTimeParseException e) {
      throw new MalformedException("its validity is not an RFC 3339 time");
    }
  }
}

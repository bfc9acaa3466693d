package io.startrail.names;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.cbor.CBORFactory;
import io.startrail.bitswap.MalformedException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.Map;

/** The dag-cbor map in an IPNS record, which is all that its signature covers. */
final class SignedData {
  private static final CBORFactory CBOR = new CBORFactory();

  private final Map<String, byte[]> strings = new HashMap<>();
  private final Map<String, BigInteger> numbers = new HashMap<>();

  SignedData(byte[] cbor) {
    try (JsonParser in = CBOR.createParser(cbor)) {
      in.enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);
      if (in.nextToken() != JsonToken.START_OBJECT) {
        throw new MalformedException("its data is not a map");
      }
      for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
        JsonToken value = in.nextToken();
        if (value == JsonToken.VALUE_EMBEDDED_OBJECT) {
          strings.put(key, in.getBinaryValue());
        } else if (value == JsonToken.VALUE_NUMBER_INT) {
          numbers.put(key, in.getBigIntegerValue());
        } else {
          in.skipChildren();
        }
      }
    } catch (IOException e) {
      throw new MalformedException("its data is not dag-cbor");
    }
  }

  /** The keys go in dag-cbor's order: the shorter first. */
  static byte[] encode(byte[] value, long sequence, byte[] validity, long ttlNanos) {
    ByteArrayOutputStream cbor = new ByteArrayOutputStream();
    try (JsonGenerator out = CBOR.createGenerator(cbor)) {
      out.writeStartObject(null, 5);
      out.writeNumberField("TTL", ttlNanos);
      out.writeBinaryField("Value", value);
      out.writeNumberField("Sequence", sequence);
      out.writeBinaryField("Validity", validity);
      out.writeNumberField("ValidityType", 0);
      out.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return cbor.toByteArray();
  }

  byte[] bytes(String key) {
    byte[] value = strings.get(key);
    if (value == null) {
      throw new MalformedException("its data has no " + key);
    }
    return value;
  }

  /** The bits of an unsigned 64-bit number. */
  long unsigned(String key) {
    BigInteger value = numbers.get(key);
    if (value == null || value.signum() < 0 || value.bitLength() > Long.SIZE) {
      throw new MalformedException("its data has no " + key + " from 0 to 2^64");
    }
    return value.longValue();
  }
}

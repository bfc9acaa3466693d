package io.startrail.names;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.MalformedException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.List;

/** Any bytes are refused with a cause, or give a key that signs for its name and can be saved. */
public final class SigningKeyFuzzer {
  /** One for each type of key. */
  static final List<Exported> KUBOS = kubosKeys();

  /** The last three are in base64. */
  record Exported(String type, Name.Key name, String protobuf, String pem, String record) {
    static Exported of(String line) {
      String[] words = line.split(" ", -1);
      return new Exported(words[0], Name.Key.parse(words[1]), words[2], words[3], words[4]);
    }

    List<byte[]> inBothFormats() {
      return List.of(Base64.getDecoder().decode(protobuf), Base64.getDecoder().decode(pem));
    }

    @Override
    public String toString() {
      return type;
    }
  }

  private SigningKeyFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    accepts(input);
  }

  static boolean accepts(byte[] input) {
    SigningKey key;
    try {
      key = SigningKey.decode(input);
    } catch (MalformedException e) {
      assertThat(e.getMessage()).isNotBlank();
      return false;
    }
    assertThat(key.publicKey().hasSigned(input, key.sign(input))).isTrue();
    assertThat(SigningKey.decode(key.encode()).name()).isEqualTo(key.name());
    return true;
  }

  private static List<Exported> kubosKeys() {
    try (InputStream in = SigningKeyFuzzer.class.getResourceAsStream("kubo-keys.txt")) {
      return new String(in.readAllBytes(), UTF_8).lines().skip(1).map(Exported::of).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

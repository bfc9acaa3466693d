package io.startrail.publish.pinning;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Refused;
import io.startrail.config.ConfigFile;
import io.startrail.config.ConfigValue;
import io.startrail.config.InvalidConfigException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * A query or a pin is refused with a cause or accepted. An accepted pin reads back from the reply,
 * and an accepted query lists a failed pin only if it asks for those.
 */
public final class PinningFuzzer {
  private PinningFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    acceptsQuery(input);
    acceptsPin(input);
  }

  static boolean acceptsQuery(byte[] input) {
    String text = new String(input, ISO_8859_1);
    PinQuery query;
    try {
      query = PinQuery.parse(text);
    } catch (Refused refused) {
      assertThat(refused.getMessage()).isNotBlank();
      return false;
    }
    assertThat(query.limit()).isBetween(1, 1000);
    if (!text.contains("failed") && !text.contains("%")) {
      assertThat(PinQueryTest.PINS.stream().filter(query::matches).map(Pin::status))
          .doesNotContain(Pin.Status.FAILED);
    }
    return true;
  }

  static boolean acceptsPin(byte[] input) {
    PinRequest request;
    try {
      request = PinObject.read(ConfigFile.parse(input));
    } catch (Refused | InvalidConfigException | IOException refused) {
      assertThat(refused.getMessage()).isNotBlank();
      return false;
    }
    Pin pin = new Pin("id", "ci", Pins.START, request, Pin.Status.PINNING, 0, "");
    ByteBuffer reply = PinReplies.status(202, pin, List.of()).body().next().join();
    assertThat(PinObject.read(parse(reply).get("pin"))).isEqualTo(request);
    return true;
  }

  private static ConfigValue parse(ByteBuffer reply) {
    byte[] bytes = new byte[reply.remaining()];
    reply.get(bytes);
    try {
      return ConfigFile.parse(bytes);
    } catch (IOException | InvalidConfigException e) {
      throw new AssertionError("the reply is not JSON", e);
    }
  }
}

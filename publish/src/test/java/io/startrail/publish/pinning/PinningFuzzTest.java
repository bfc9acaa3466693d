package io.startrail.publish.pinning;

import io.startrail.bitswap.Mutator;
import java.util.List;
import org.junit.jupiter.api.Test;

class PinningFuzzTest {
  @Test
  void damagedQueries() {
    Mutator.ofText(
            List.of(
                "cid=" + Pins.root("a") + "," + Pins.root("e") + "&limit=1000",
                "name=draft&match=ipartial",
                "status=queued,pinning&after=2030-01-31T17:00:00.001%2B01:00",
                "meta={\"app\":\"x\"}&meta[env]=live&before=2031-01-01T00:00:00Z"))
        .inserting("&", "=", ",", "%", "%00", "+", "[", "]", "\"", "999999999")
        .run(PinningFuzzer::acceptsQuery);
  }

  @Test
  void damagedPins() {
    String cid = "{\"cid\":\"" + Pins.root("a") + "\"";
    Mutator.ofText(
            List.of(
                cid + "}",
                cid + ",\"name\":\"my \\\"blog\\\" \u00e9\",\"meta\":{\"app\":\"x\",\"\":\"\"}}",
                cid + ",\"origins\":[\"/ip4/127.0.0.1/tcp/4001\",\"nowhere\"],\"name\":null}"))
        .inserting("\\ud83d", "\\ude00", "\\u0000", "\\n", "null", "[", "{", "\",\"", "1")
        .run(PinningFuzzer::acceptsPin);
  }
}

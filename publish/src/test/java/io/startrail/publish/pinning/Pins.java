package io.startrail.publish.pinning;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Cid;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** Pins for the tests. */
final class Pins {
  static final Instant START = Instant.parse("2030-01-31T17:00:00Z");

  private Pins() {}

  static Cid root(String id) {
    return Cid.v1(Cid.DAG_PB, Cid.ofRaw(id.getBytes(UTF_8)).multihash());
  }

  static Pin pin(String id, int millis, Pin.Status status, String name, Map<String, String> meta) {
    PinRequest request = new PinRequest(root(id), name, null, List.of(), meta);
    return new Pin(id, "ci", START.plusMillis(millis), request, status, 0, "");
  }
}

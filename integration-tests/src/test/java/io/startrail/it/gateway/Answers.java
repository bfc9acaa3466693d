package io.startrail.it.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Varint;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reduces a response to what two gateways must agree on. */
final class Answers {
  private static final List<String> HEADERS =
      List.of(
          "Access-Control-Allow-Origin",
          "Cache-Control",
          "Content-Disposition",
          "Content-Length",
          "Content-Location",
          "Content-Range",
          "Content-Type",
          "Etag",
          "X-Content-Type-Options",
          "X-Ipfs-Roots");

  private Answers() {}

  static Map<String, String> essence(HttpResponse<byte[]> response) {
    Map<String, String> essence = new TreeMap<>();
    essence.put("status", Integer.toString(response.statusCode()));
    response.headers().firstValue("Location").ifPresent(to -> essence.put("Location", to));
    if (response.statusCode() >= 300) {
      return essence;
    }
    HEADERS.forEach(name -> essence.put(name, response.headers().firstValue(name).orElse("")));
    if (essence.get("Content-Type").startsWith("application/vnd.ipld.car")) {
      // A CAR's tag is each gateway's own, and Kubo gives the length of a short one.
      essence.keySet().removeAll(List.of("Etag", "Content-Length"));
      essence.put("sections", sections(response.body()).toString());
    } else {
      essence.put("body", Cid.ofRaw(response.body()).toString());
    }
    return essence;
  }

  /** A digest of the header, and of each block with its CID. */
  private static List<String> sections(byte[] car) {
    List<String> digests = new ArrayList<>();
    for (ByteBuffer in = ByteBuffer.wrap(car); in.hasRemaining(); ) {
      byte[] section = new byte[(int) Varint.read(in)];
      in.get(section);
      digests.add(Cid.ofRaw(section).toString().substring(10, 20));
    }
    return digests;
  }
}

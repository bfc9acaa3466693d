package io.startrail.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.http.Body;
import io.startrail.http.Request;
import io.startrail.http.Response;
import io.startrail.names.IpnsRecord;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An answer with an IPNS record, which no cache may keep beyond the record's expiry. */
final class IpnsResponse {
  private static final String TYPE = Format.IPNS_RECORD.mediaType;
  private static final long SECONDS_WITHOUT_TTL = 60;

  private final Request request;

  private IpnsResponse(Request request) {
    this.request = request;
  }

  static IpnsResponse forRouting(Request request) {
    if (!AcceptHeader.of(request).allows(TYPE)) {
      throw new Refusal(406, "ask with Accept: " + TYPE);
    }
    return new IpnsResponse(request);
  }

  /** For /ipns/KEY?format=ipns-record. */
  static Response asDownload(Request request, String key, IpnsRecord record) {
    return new IpnsResponse(request)
        .of(record, Instant.now())
        .with("Content-Disposition", ResponseHead.disposition(request, key + ".ipns-record", true));
  }

  Response of(@Nullable IpnsRecord record, Instant now) {
    if (record == null || !record.isValidAt(now)) {
      // The spec has 200 for this. Clients tell by the content type that there is no record.
      return Response.of(200, "text/plain; charset=utf-8", "this router has no record of it\n")
          .with("Cache-Control", "public, " + PeerRecords.IF_EMPTY)
          .with("Vary", "Accept");
    }
    byte[] bytes = record.toBytes();
    String etag = "\"" + Cid.ofRaw(bytes) + "\"";
    long valid = Duration.between(now, record.expiry()).toSeconds();
    long ttl = record.ttl().isZero() ? SECONDS_WITHOUT_TTL : record.ttl().toSeconds();
    long fresh = Math.min(ttl, valid);
    Map<String, String> headers = new LinkedHashMap<>();
    headers.put("Etag", etag);
    headers.put(
        "Cache-Control", "public, max-age=" + fresh + ", stale-if-error=" + (valid - fresh));
    headers.put("Vary", "Accept");
    if (ResponseHead.clientHas(request, etag)) {
      return new Response(304, headers, Body.EMPTY);
    }
    headers.put("Content-Type", TYPE);
    headers.put("X-Content-Type-Options", "nosniff");
    return new Response(200, headers, Body.of(ByteBuffer.wrap(bytes)));
  }
}

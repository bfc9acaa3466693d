package io.startrail.gateway;

import io.startrail.http.Body;
import io.startrail.http.Request;
import io.startrail.http.Response;
import java.util.Map;

/** Responses that send the client elsewhere. */
final class Redirect {
  private Redirect() {}

  static Response to(int status, String url) {
    return new Response(status, Map.of("Location", url), Body.EMPTY);
  }

  static Response keepingQuery(int status, String url, Request request) {
    return to(status, request.rawQuery().isEmpty() ? url : url + "?" + request.rawQuery());
  }
}

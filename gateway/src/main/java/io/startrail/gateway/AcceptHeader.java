package io.startrail.gateway;

import io.startrail.http.Request;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;

/** The media types that a client takes, for routes that need no ranking among them. */
record AcceptHeader(Set<String> types) {
  static AcceptHeader of(Request request) {
    String header = request.header("accept").toLowerCase(Locale.ROOT).replace(" ", "");
    Set<String> types = new HashSet<>();
    for (String offer : (header.isEmpty() ? "*/*" : header).split(",", -1)) {
      if (!offer.matches(".*;q=0(\\.0*)?")) {
        types.add(offer.split(";", -1)[0]);
      }
    }
    return new AcceptHeader(types);
  }

  boolean names(String type) {
    return types.contains(type);
  }

  /** By name or by a wildcard. The type must begin with application/. */
  boolean allows(String type) {
    return names(type) || names("application/*") || names("*/*");
  }
}

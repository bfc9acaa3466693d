package io.startrail.http;

/** Why a server turned a client away, though there was nothing wrong with its request. */
public enum Overload {
  ADDRESS_LIMIT(429, "too many connections from this address"),
  CONNECTION_LIMIT(503, "too many connections"),
  WAIT_LIMIT(503, "the request waited too long for its turn"),
  MEMORY_LIMIT(503, "the responses under way take too much memory");

  final int status;
  final String message;

  Overload(int status, String message) {
    this.status = status;
    this.message = message;
  }
}

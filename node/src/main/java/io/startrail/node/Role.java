package io.startrail.node;

public enum Role {
  /** A DHT server that keeps, serves and provides what it fetches. */
  FULL,

  /** Like a browser: a DHT client that keeps and serves nothing, and listens only if told to. */
  LIGHT
}

package io.startrail.node;

/** How much a node does for other peers. */
public enum Role {
  /** A DHT server that keeps, serves and provides what it fetches. */
  FULL,

  /** Like a browser: a DHT client that keeps and serves nothing, and listens only if told to. */
  LIGHT
}

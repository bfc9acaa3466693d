package io.startrail.hooks.nabu.api;

/**
 * The binding's share of the node's memory budget. Half is for the host's own blocks on their way
 * to peers, a quarter for the wants that wait for them, and a quarter for the LAN DHT's records.
 */
public final class Memory {
  private volatile long bytes;

  public void resize(long share) {
    bytes = share;
  }

  public long forBlocks() {
    return bytes / 2;
  }

  public long forWants() {
    return bytes / 4;
  }

  public long forRecords() {
    return bytes / 4;
  }
}

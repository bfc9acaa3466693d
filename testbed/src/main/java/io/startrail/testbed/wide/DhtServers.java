package io.startrail.testbed.wide;

import io.startrail.testbed.internet.Machine;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** The servers of a wide network, and their account of what they were asked. Thread-safe. */
public final class DhtServers {
  private static final int BOOTSTRAP_PEERS = 4;

  private record Reply(
      List<String> live,
      List<String> dark,
      Map<String, Cost> costs,
      int knownAsServerBy,
      List<RecordPlacement> placements) {}

  private final GoProcess process;
  private final Reply members;

  /** Waits until they all listen. */
  DhtServers(GoProcess process) throws IOException {
    this.process = process;
    members = process.ask(Map.of("members", true), Reply.class);
  }

  /** The full TCP multiaddrs of those that answer. */
  public List<String> live() {
    return members.live();
  }

  public List<String> dark() {
    return members.dark();
  }

  public List<String> bootstrap() {
    return live().subList(0, BOOTSTRAP_PEERS);
  }

  /** From now on only this many take provider records. The others still answer lookups. */
  public void takeRecordsAt(int servers) throws IOException {
    process.ask(Map.of("taking", servers), Reply.class);
  }

  /** Since the start. */
  public Cost costOf(Machine machine) throws IOException {
    return costs().getOrDefault(machine.publicIp(), Cost.NONE);
  }

  public Cost costOfAll() throws IOException {
    return Cost.sum(costs().values());
  }

  /** Whether the peer has told any of them that it serves the public DHT. */
  public boolean knowAsServer(String peerId) throws IOException {
    return process.ask(Map.of("peer", peerId), Reply.class).knownAsServerBy() > 0;
  }

  /** For each CID in turn, where the records lie that this peer has sent. */
  public List<RecordPlacement> placements(String peerId, List<String> cids) throws IOException {
    return process.ask(Map.of("peer", peerId, "cids", cids), Reply.class).placements();
  }

  private Map<String, Cost> costs() throws IOException {
    return process.ask(Map.of("costs", true), Reply.class).costs();
  }
}

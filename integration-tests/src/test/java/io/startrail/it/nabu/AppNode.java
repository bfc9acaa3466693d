package io.startrail.it.nabu;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Want;
import io.startrail.it.harness.Endpoint;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A Nabu node in an {@link App}. Other nodes are named by their full multiaddr. */
record AppNode(App app, String name, String address) {
  private static final String PASSWORD = "5ec2e7";

  /** The agent of the application that this node runs in. */
  Endpoint agent() {
    return app.loadedAgent();
  }

  Cid put(byte[] block) throws IOException {
    return put(block, Cid.RAW);
  }

  Cid put(byte[] block, long codec) throws IOException {
    return Cid.parse(run("put", app.file(block), Long.toString(codec)));
  }

  boolean has(Cid cid) throws IOException {
    return Boolean.parseBoolean(run("has", cid.toString()));
  }

  /** From now on the node's authoriser lets the block out only with the password. */
  void guard(Cid cid) throws IOException {
    run("guard", cid.toString());
  }

  /** From now on the node's authoriser throws when asked about the block. */
  void breakAuthoriser(Cid cid) throws IOException {
    run("break-authoriser", cid.toString());
  }

  /** Nabu's own getBlocks. The answer is the number of blocks, once all have come. */
  App.Answer get(String from, List<Cid> cids) throws IOException {
    return app.send(name, "get", from, "public", wordsOf(cids));
  }

  App.Answer get(String from, Cid cid) throws IOException {
    return get(from, List.of(cid));
  }

  App.Answer getWithPassword(String from, Cid cid) throws IOException {
    return app.send(name, "get", from, PASSWORD, cid.toString());
  }

  /** Asks once for the blocks, having stalled so that it reads none of them. */
  App.Answer stallAndGet(String from, List<Cid> cids) throws IOException {
    return app.send(name, "stall-and-get", from, wordsOf(cids));
  }

  void send(String to, Message message) throws IOException {
    run("send", to, app.file(message.encode()));
  }

  /** Returns once the peer has closed the stream. */
  void sendUntilClosed(String to, Message message) throws IOException {
    run("send-until-closed", to, app.file(message.encode()));
  }

  static Message wantsFor(List<Cid> cids) {
    return Message.ofWants(cids.stream().map(cid -> Want.block(cid, 1)).toList());
  }

  /** Want-blocks in the form that Nabu's own client gives them. */
  static Message nabusWantsFor(List<Cid> cids) {
    return Message.ofWants(
        cids.stream().map(cid -> new Want(cid, Want.Type.BLOCK, 0, false, false)).toList());
  }

  /** Leaves a provider record with one server. */
  void provideTo(String server, Cid cid) throws IOException {
    run("provide", server, cid.toString());
  }

  /** One GET_PROVIDERS to one server. */
  List<String> askProviders(String server, Cid cid) throws IOException {
    return listOf(run("ask", server, cid.toString()));
  }

  int streams() throws IOException {
    return openStreams().size();
  }

  /** Each as "in PROTOCOL" or "out PROTOCOL". */
  List<String> openStreams() throws IOException {
    return listOf(run("streams"));
  }

  /** The same of all streams that its relayed connections have ever had. */
  List<String> relayedStreams() throws IOException {
    return listOf(run("relayed-streams"));
  }

  /** Takes a reservation, after which peers can reach the node through this relay. */
  void reserveAt(String relay) throws IOException {
    run("reserve", relay);
  }

  /** Takes the DHT out of its identify message, so that no agent's walk comes by. */
  void hideDht() throws IOException {
    run("hide-dht");
  }

  void connectTo(AppNode peer) throws IOException {
    run("connect", peer.address, peer.address);
  }

  void connectThrough(String relay, String peerId) throws IOException {
    run("connect", "/p2p/" + peerId, relay + "/p2p-circuit/p2p/" + peerId);
  }

  /** From now on, every lookup in the node's S3 store waits for ever. */
  void stallDatabase() throws IOException {
    run("stall-database");
  }

  boolean awaitsDatabase() throws IOException {
    return Boolean.parseBoolean(run("awaits-database"));
  }

  /** Returns whether the host's listenAddresses now throws, as it does while a socket is bound. */
  boolean beginBinding() throws IOException {
    return Boolean.parseBoolean(run("begin-binding"));
  }

  /** From now on the node accepts provider records, and keeps none. */
  void discardRecords() throws IOException {
    run("discard-records");
  }

  /** Runs the upkeep in which Nabu closes its connections that have no stream. */
  void dropIdleConnections() throws IOException {
    run("drop-idle");
  }

  /** The IDs of those connected. */
  List<String> peers() throws IOException {
    return listOf(run("peers"));
  }

  /** Each with the ports at both ends, which tell it from a later connection to the same peer. */
  List<String> connectionsTo(AppNode peer) throws IOException {
    return listOf(run("connections", peer.id()));
  }

  /** Closes all its connections. */
  void hangUp() throws IOException {
    run("hang-up");
  }

  String id() {
    return address.substring(address.lastIndexOf('/') + 1);
  }

  /**
   * Closes its side after the echo, as Helia does, and returns once the peer has closed its own.
   */
  void pingAndClose(String peer) throws IOException {
    run("ping", peer);
  }

  /** Stops taking bytes from its sockets. */
  void stall() throws IOException {
    run("reading", "false");
  }

  void resume() throws IOException {
    run("reading", "true");
  }

  void stop() throws IOException {
    run("stop");
  }

  private String run(String... words) throws IOException {
    return app.send(name, words).await();
  }

  private static String wordsOf(List<Cid> cids) {
    return cids.stream().map(Cid::toString).collect(Collectors.joining(" "));
  }

  private static List<String> listOf(String text) {
    return Stream.of(text.split(",", -1)).filter(item -> !item.isEmpty()).toList();
  }
}

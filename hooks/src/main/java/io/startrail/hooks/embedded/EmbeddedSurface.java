package io.startrail.hooks.embedded;

import io.startrail.hooks.weave.Member;
import io.startrail.hooks.weave.Surface;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * All that the binding weaves or calls, which is all in one class of the embedded node. Peers and
 * keys are multihash bytes.
 */
final class EmbeddedSurface {
  static final String NAME = "io.startrail.node.Switchboard";
  static final Surface SURFACE = new Surface();

  private static final Surface.HostClass NODE = SURFACE.type(NAME);
  private static final String BYTES = "byte[]";
  private static final String LIST = "java.util.List";
  private static final String MAP = "java.util.Map";
  private static final String FUTURE = "java.util.concurrent.CompletableFuture";

  static final Member<Void> START = NODE.method("void", "start");
  static final Member<Void> STOP = NODE.method("void", "stop");
  static final Member<Void> ON_LOOKUP = NODE.method("void", "onLookup", BYTES, BYTES);
  static final Member<List<Map.Entry<byte[], List<String>>>> OTHER_PROVIDERS =
      NODE.method(LIST, "otherProviders", BYTES);
  static final Member<Boolean> PROVIDES_ITSELF = NODE.method("boolean", "providesItself", BYTES);
  static final Member<CompletableFuture<Optional<byte[]>>> READ_LOCAL =
      NODE.method(FUTURE, "readLocal", BYTES);
  static final Member<Void> ON_BITSWAP = NODE.method("void", "onBitswap", BYTES, BYTES);
  static final Member<Void> ON_DISCONNECT = NODE.method("void", "onDisconnect", BYTES);

  static final Member<Path> REPO = NODE.method("java.nio.file.Path", "repo");
  static final Member<byte[]> SELF = NODE.method(BYTES, "self");
  static final Member<List<byte[]>> CONNECTED_PEERS = NODE.method(LIST, "connectedPeers");
  static final Member<InetAddress> ADDRESS_OF =
      NODE.method("java.net.InetAddress", "addressOf", BYTES);
  static final Member<Boolean> IS_CONFIGURED = NODE.method("boolean", "isConfigured", BYTES);
  static final Member<List<String>> LISTEN_ADDRESSES_OF =
      NODE.method(LIST, "listenAddressesOf", BYTES);
  static final Member<CompletableFuture<Void>> SEND_BITSWAP =
      NODE.method(FUTURE, "sendBitswap", BYTES, BYTES);
  static final Member<CompletableFuture<Void>> SEND_BLOCKS =
      NODE.method(FUTURE, "sendBlocks", BYTES, "int", "java.util.function.Consumer");
  static final Member<CompletableFuture<Void>> CONNECT =
      NODE.method(FUTURE, "connect", BYTES, LIST);
  static final Member<CompletableFuture<List<Map.Entry<byte[], List<String>>>>> FIND_PROVIDERS =
      NODE.method(FUTURE, "findProviders", BYTES, "int", "java.util.function.Consumer");
  static final Member<CompletableFuture<Void>> PROVIDE = NODE.method(FUTURE, "provide", BYTES);
  static final Member<CompletableFuture<Boolean>> HOLDS = NODE.method(FUTURE, "holds", BYTES);
  static final Member<CompletableFuture<Optional<byte[]>>> READ_OWN =
      NODE.method(FUTURE, "readOwn", BYTES);
  static final Member<Boolean> WANTS = NODE.method("boolean", "wants", BYTES);
  static final Member<Void> KEEP_CONNECTED = NODE.method("void", "keepConnected", BYTES, "boolean");
  static final Member<CompletableFuture<List<Map.Entry<byte[], List<String>>>>> CLOSEST_PEERS =
      NODE.method(FUTURE, "closestPeers", BYTES);
  static final Member<CompletableFuture<Void>> PROVIDE_AT =
      NODE.method(FUTURE, "provideAt", BYTES, LIST, LIST);
  static final Member<CompletableFuture<List<byte[]>>> GET_VALUES =
      NODE.method(FUTURE, "getValues", BYTES, "java.util.function.Consumer");
  static final Member<CompletableFuture<List<Map.Entry<byte[], List<String>>>>> CLOSEST_PEERS_IN =
      NODE.method(FUTURE, "closestPeersIn", "boolean", BYTES);
  static final Member<CompletableFuture<Void>> PROVIDE_IN =
      NODE.method(FUTURE, "provideIn", "boolean", MAP + "$Entry", LIST);
  static final Member<CompletableFuture<Optional<List<String>>>> FIND_SELF_IN =
      NODE.method(FUTURE, "findSelfIn", "boolean", BYTES);
  static final Member<CompletableFuture<List<byte[]>>> GET_VALUES_IN =
      NODE.method(FUTURE, "getValuesIn", "boolean", BYTES);
  static final Member<CompletableFuture<Void>> PUT_VALUE =
      NODE.method(FUTURE, "putValue", BYTES, BYTES);

  static final Member<Integer> ROUTING_TABLE_SIZE = NODE.method("int", "routingTableSize");
  static final Member<Integer> LAN_ROUTING_TABLE_SIZE = NODE.method("int", "lanRoutingTableSize");
  static final Member<List<String>> LISTENING = NODE.method(LIST, "listening");
  static final Member<Map<String, String>> BIND_FAILURES = NODE.method(MAP, "bindFailures");
  static final Member<List<String>> ANNOUNCED = NODE.method(LIST, "announced");
  static final Member<Void> ANNOUNCE_ALSO = NODE.method("void", "announceAlso", LIST);
  static final Member<Map<String, Integer>> OBSERVED = NODE.method(MAP, "observed");
  static final Member<Long> DIALLED_IN = NODE.method("long", "dialledIn");
  static final Member<Boolean> IS_UNDIALLABLE = NODE.method("boolean", "isUndiallable");
  static final Member<Boolean> IS_DIALLABLE = NODE.method("boolean", "isDiallable");

  private EmbeddedSurface() {}
}

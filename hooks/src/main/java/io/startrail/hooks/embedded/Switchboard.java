package io.startrail.hooks.embedded;

import io.startrail.hooks.weave.Member;
import io.startrail.hooks.weave.Surface;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** All that the binding needs from the embedded node. Peers and keys are multihash bytes. */
final class Switchboard {
  static final String NAME = "io.startrail.node.Switchboard";
  static final Surface SURFACE = new Surface();

  private static final Surface.HostClass NODE = SURFACE.type(NAME);
  private static final String BYTES = "byte[]";
  private static final String LIST = "java.util.List";
  private static final String FUTURE = "java.util.concurrent.CompletableFuture";

  static final Member<Void> START = NODE.method("void", "start");
  static final Member<Void> STOP = NODE.method("void", "stop");
  static final Member<byte[]> ON_GET_PROVIDERS = NODE.method(BYTES, "onGetProviders", BYTES, BYTES);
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
  static final Member<List<String>> LISTEN_ADDRESSES_OF =
      NODE.method(LIST, "listenAddressesOf", BYTES);
  static final Member<CompletableFuture<Void>> SEND_BITSWAP =
      NODE.method(FUTURE, "sendBitswap", BYTES, BYTES);
  static final Member<CompletableFuture<Void>> CONNECT =
      NODE.method(FUTURE, "connect", BYTES, LIST);
  static final Member<CompletableFuture<List<Map.Entry<byte[], List<String>>>>> FIND_PROVIDERS =
      NODE.method(FUTURE, "findProviders", BYTES, "int", "java.util.function.Consumer");
  static final Member<CompletableFuture<Void>> PROVIDE = NODE.method(FUTURE, "provide", BYTES);
  static final Member<CompletableFuture<Boolean>> HOLDS = NODE.method(FUTURE, "holds", BYTES);
  static final Member<Boolean> WANTS = NODE.method("boolean", "wants", BYTES);

  private Switchboard() {}
}

package io.startrail.hooks.nabu.api;

import static io.startrail.hooks.nabu.api.Libp2p.BYTES;
import static io.startrail.hooks.nabu.api.Libp2p.FUTURE;
import static io.startrail.hooks.nabu.api.Libp2p.HOST;
import static io.startrail.hooks.nabu.api.Libp2p.LIST;
import static io.startrail.hooks.nabu.api.Libp2p.PEER_ID;
import static io.startrail.hooks.nabu.api.Libp2p.STREAM;
import static io.startrail.hooks.nabu.api.Libp2p.STRING;

import io.startrail.hooks.weave.Member;
import io.startrail.hooks.weave.Surface;
import io.startrail.hooks.weave.Surface.HostClass;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** What the binding needs from Nabu's own classes. {@link #SURFACE} includes its libraries'. */
public final class Nabu {
  public static final String IPFS_CLASS = "org.peergos.EmbeddedIpfs";
  public static final String PEER_CLASS = "org.peergos.EmbeddedPeer";
  public static final String DHT_CLASS = "org.peergos.protocol.dht.Kademlia";
  public static final String DHT_ENGINE_CLASS = "org.peergos.protocol.dht.KademliaEngine";
  public static final String BITSWAP_ENGINE_CLASS = "org.peergos.protocol.bitswap.BitswapEngine";
  public static final String BITSWAP_PROTOCOL_CLASS =
      "org.peergos.protocol.bitswap.BitswapProtocol";

  public static final Surface SURFACE = Libp2p.SURFACE;

  // Joined at run time, or the shade plugin would point them at the agent's own copies.
  private static final String PROTOBUF = String.join(".", "com", "google", "protobuf");
  private static final String COUNTER = String.join(".", "io", "prometheus", "client", "Counter");

  private static final String STORES = "org.peergos.blockstore.";

  // Protobuf, hashes and CIDs.
  private static final HostClass BYTE_STRING = SURFACE.type(PROTOBUF + ".ByteString");
  public static final Member<byte[]> BYTE_STRING_BYTES = BYTE_STRING.method(BYTES, "toByteArray");
  public static final Member<byte[]> SERIALIZE =
      SURFACE.type(PROTOBUF + ".MessageLite").method(BYTES, "toByteArray");
  private static final HostClass MULTIHASH = SURFACE.type("io.ipfs.multihash.Multihash");
  public static final Member<Object> MULTIHASH_OF =
      MULTIHASH.staticMethod(MULTIHASH.name(), "deserialize", BYTES);
  public static final Member<byte[]> MULTIHASH_BYTES = MULTIHASH.method(BYTES, "toBytes");
  public static final Member<Object> BARE_MULTIHASH =
      MULTIHASH.method(MULTIHASH.name(), "bareMultihash");
  public static final HostClass CODEC = SURFACE.type("io.ipfs.cid.Cid$Codec");
  public static final Member<Long> CODEC_NUMBER = CODEC.field("long", "type");
  private static final HostClass CID = SURFACE.type("io.ipfs.cid.Cid");
  public static final Member<Object> CID_OF = CID.staticMethod(CID.name(), "cast", BYTES);
  public static final Member<byte[]> CID_BYTES = CID.method(BYTES, "toBytes");

  // Nabu's DHT.
  private static final HostClass DHT_MESSAGE =
      SURFACE.type("org.peergos.protocol.dht.pb.Dht$Message");
  public static final Member<Object> DHT_MESSAGE_OF =
      DHT_MESSAGE.staticMethod(DHT_MESSAGE.name(), "parseFrom", BYTES);
  public static final Member<Integer> DHT_MESSAGE_TYPE = DHT_MESSAGE.method("int", "getTypeValue");
  public static final Member<Object> DHT_MESSAGE_KEY =
      DHT_MESSAGE.method(BYTE_STRING.name(), "getKey");
  private static final HostClass RECORD = SURFACE.type("org.peergos.PeerAddresses");
  public static final Member<Object> RECORD_OF = RECORD.constructor(MULTIHASH.name(), LIST);
  public static final Member<Object> RECORD_PEER = RECORD.field(MULTIHASH.name(), "peerId");
  public static final Member<List<Object>> RECORD_ADDRESSES = RECORD.field(LIST, "addresses");
  private static final HostClass DHT_ENGINE = SURFACE.type(DHT_ENGINE_CLASS);
  public static final Member<Void> RECEIVE_REQUEST =
      DHT_ENGINE.method(
          "void", "receiveRequest", DHT_MESSAGE.name(), PEER_ID.name(), STREAM.name());
  public static final Member<List<Object>> CLOSEST_KNOWN =
      DHT_ENGINE.method(LIST, "getKClosestPeers", BYTES, "int");
  public static final Member<Set<Object>> PROVIDERS_KNOWN =
      DHT_ENGINE.method("java.util.Set", "getProviders", MULTIHASH.name());
  public static final Member<Void> ADD_TO_TABLE =
      DHT_ENGINE.method("void", "addOutgoingConnection", PEER_ID.name());
  private static final HostClass DHT = SURFACE.type(DHT_CLASS);
  public static final Member<Object> DHT_ENGINE_OF = DHT.field(DHT_ENGINE_CLASS, "engine");
  public static final Member<Object> PROVIDE_BLOCK =
      DHT.method(FUTURE, "provideBlock", MULTIHASH.name(), HOST.name(), RECORD.name());

  // Nabu's Bitswap and blocks.
  private static final HostClass MESSAGE =
      SURFACE.type("org.peergos.protocol.bitswap.pb.MessageOuterClass$Message");
  public static final Member<Object> MESSAGE_OF =
      MESSAGE.staticMethod(MESSAGE.name(), "parseFrom", BYTES);
  private static final HostClass WANT = SURFACE.type("org.peergos.Want");
  public static final Member<Object> WANT_OF = WANT.constructor(CID.name());
  public static final Member<Object> WANT_CID = WANT.field(CID.name(), "cid");
  public static final Member<Optional<String>> WANT_AUTH =
      WANT.field("java.util.Optional", "authHex");
  private static final HostClass STORE = SURFACE.type(STORES + "Blockstore");
  public static final Member<CompletableFuture<Boolean>> STORE_HAS =
      STORE.method(FUTURE, "has", CID.name());
  public static final Member<CompletableFuture<Optional<byte[]>>> STORE_GET =
      STORE.method(FUTURE, "get", CID.name());
  public static final HostClass LIMITED_STORE = SURFACE.type(STORES + "TypeLimitedBlockstore");
  public static final Member<Set<Object>> ALLOWED_CODECS =
      LIMITED_STORE.field("java.util.Set", "allowedCodecs");
  public static final HostClass S3_STORE = SURFACE.optionalType(STORES + "s3.S3Blockstore");
  public static final HostClass METADATA_STORE =
      SURFACE.type(STORES + "metadatadb.CachingBlockMetadataStore");
  public static final List<Member<Object>> WRAPPED_STORES =
      List.of(
          METADATA_STORE.field(STORE.name(), "target"),
          SURFACE.type(STORES + "ProvidingBlockstore").field(STORE.name(), "target"),
          LIMITED_STORE.field(STORE.name(), "blocks"),
          SURFACE.type(STORES + "FilteredBlockstore").field(STORE.name(), "blocks"));
  private static final HostClass AUTHORISER = SURFACE.type("org.peergos.BlockRequestAuthoriser");
  public static final Member<CompletableFuture<Boolean>> ALLOW_READ =
      AUTHORISER.method(FUTURE, "allowRead", CID.name(), CID.name(), STRING);
  private static final HostClass ENGINE = SURFACE.type(BITSWAP_ENGINE_CLASS);
  public static final Member<Void> RECEIVE_MESSAGE =
      ENGINE.method("void", "receiveMessage", MESSAGE.name(), STREAM.name(), COUNTER);
  public static final Member<Integer> ENGINE_MAX_MESSAGE = ENGINE.method("int", "maxMessageSize");
  public static final Member<Object> ENGINE_STORE = ENGINE.field(STORE.name(), "store");
  public static final Member<Object> ENGINE_AUTHORISER =
      ENGINE.field(AUTHORISER.name(), "authoriser");
  public static final Member<Map<Object, ?>> ENGINE_WANTS =
      ENGINE.field("java.util.concurrent.ConcurrentHashMap", "localWants");
  public static final Member<Object> ON_START_RESPONDER =
      SURFACE.type(BITSWAP_PROTOCOL_CLASS).method(FUTURE, "onStartResponder", STREAM.name());
  public static final HostClass BITSWAP = SURFACE.type("org.peergos.protocol.bitswap.Bitswap");
  public static final Member<Object> BITSWAP_ENGINE_OF =
      BITSWAP.field(BITSWAP_ENGINE_CLASS, "engine");

  // The ways to run a node.
  public static final NodeClass IPFS = nodeClass(SURFACE.type(IPFS_CLASS));
  public static final Member<Object> BUILD_STORE =
      IPFS.type()
          .staticMethod(
              STORE.name(),
              "buildBlockStore",
              "org.peergos.config.Config",
              "java.nio.file.Path",
              STORES + "metadatadb.BlockMetadataStore",
              "boolean");
  public static final NodeClass PEER = nodeClass(SURFACE.optionalType(PEER_CLASS));

  /** The members that {@code EmbeddedIpfs} and {@code EmbeddedPeer} both have. */
  public record NodeClass(
      HostClass type,
      Member<Void> start,
      Member<Object> stop,
      Member<Object> host,
      Member<Object> dht,
      Member<List<Object>> announced) {}

  private static NodeClass nodeClass(HostClass type) {
    return new NodeClass(
        type,
        type.anyOverload("start"),
        type.method(FUTURE, "stop"),
        type.field(HOST.name(), "node"),
        type.field(DHT.name(), "dht"),
        type.field(LIST, "announce"));
  }

  private Nabu() {}
}

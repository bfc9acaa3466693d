package io.startrail.hooks.nabu;

import io.startrail.hooks.weave.Member;
import io.startrail.hooks.weave.Surface;
import io.startrail.hooks.weave.Surface.HostClass;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;

/** All that the binding needs from Nabu and from the libraries that Nabu ships. */
final class Nabu {
  static final String DAEMON_CLASS = "org.peergos.Nabu";
  static final String IPFS_CLASS = "org.peergos.EmbeddedIpfs";
  static final String PEER_CLASS = "org.peergos.EmbeddedPeer";
  static final String DHT_ENGINE_CLASS = "org.peergos.protocol.dht.KademliaEngine";
  static final String BITSWAP_ENGINE_CLASS = "org.peergos.protocol.bitswap.BitswapEngine";
  static final String BITSWAP_PROTOCOL_CLASS = "org.peergos.protocol.bitswap.BitswapProtocol";

  static final Surface SURFACE = new Surface();

  // Joined at run time, or the shade plugin would point them at the agent's own copies.
  private static final String PROTOBUF = String.join(".", "com", "google", "protobuf");
  private static final String COUNTER = String.join(".", "io", "prometheus", "client", "Counter");

  private static final String BYTES = "byte[]";
  private static final String STRING = "java.lang.String";
  private static final String LIST = "java.util.List";
  private static final String FUTURE = "java.util.concurrent.CompletableFuture";
  private static final String STORES = "org.peergos.blockstore.";
  private static final String BINDING = "io.libp2p.core.multistream.ProtocolBinding";
  private static final String HANDLER = "io.netty.channel.ChannelHandler";
  private static final String CHANNEL_FUTURE = "io.netty.channel.ChannelFuture";

  // Protobuf, and names for blocks and peers.
  private static final HostClass BYTE_STRING = SURFACE.type(PROTOBUF + ".ByteString");
  static final Member<byte[]> BYTE_STRING_BYTES = BYTE_STRING.method(BYTES, "toByteArray");
  static final Member<byte[]> SERIALIZE =
      SURFACE.type(PROTOBUF + ".MessageLite").method(BYTES, "toByteArray");
  private static final HostClass MULTIHASH = SURFACE.type("io.ipfs.multihash.Multihash");
  static final Member<Object> MULTIHASH_OF =
      MULTIHASH.staticMethod(MULTIHASH.name(), "deserialize", BYTES);
  static final Member<byte[]> MULTIHASH_BYTES = MULTIHASH.method(BYTES, "toBytes");
  static final HostClass CODEC = SURFACE.type("io.ipfs.cid.Cid$Codec");
  static final Member<Long> CODEC_NUMBER = CODEC.field("long", "type");
  private static final HostClass CID = SURFACE.type("io.ipfs.cid.Cid");
  static final Member<Object> CID_OF = CID.staticMethod(CID.name(), "cast", BYTES);
  static final Member<byte[]> CID_BYTES = CID.method(BYTES, "toBytes");
  private static final HostClass PEER_ID = SURFACE.type("io.libp2p.core.PeerId");
  static final Member<Object> PEER_ID_OF = PEER_ID.constructor(BYTES);
  static final Member<byte[]> PEER_ID_BYTES = PEER_ID.method(BYTES, "getBytes");
  static final HostClass MULTIADDR = SURFACE.type("io.libp2p.core.multiformats.Multiaddr");
  static final Member<Object> MULTIADDR_OF = MULTIADDR.constructor(STRING);

  // Netty.
  private static final HostClass CONTEXT = SURFACE.type("io.netty.channel.ChannelHandlerContext");
  private static final HostClass OUTBOUND = SURFACE.type("io.netty.channel.ChannelOutboundInvoker");
  static final Member<Future<?>> WRITE =
      OUTBOUND.method(CHANNEL_FUTURE, "writeAndFlush", "java.lang.Object");
  private static final HostClass PIPELINE = SURFACE.type("io.netty.channel.ChannelPipeline");
  static final Member<Object> PIPELINE_FIRST = PIPELINE.method(CONTEXT.name(), "firstContext");
  static final Member<Object> PIPELINE_GET = PIPELINE.method(HANDLER, "get", "java.lang.Class");
  static final Member<Object> PIPELINE_ADD_FIRST =
      PIPELINE.method(PIPELINE.name(), "addFirst", STRING, HANDLER);
  private static final HostClass CHANNEL = SURFACE.type("io.netty.channel.Channel");
  static final Member<Object> CHANNEL_PIPELINE = CHANNEL.method(PIPELINE.name(), "pipeline");
  static final Member<Boolean> CHANNEL_IS_OPEN = CHANNEL.method("boolean", "isOpen");
  static final Member<Boolean> CHANNEL_IS_WRITABLE = CHANNEL.method("boolean", "isWritable");
  static final Member<ScheduledExecutorService> CHANNEL_LOOP =
      CHANNEL.method("io.netty.channel.EventLoop", "eventLoop");
  static final Member<Object> WRAP =
      SURFACE
          .type("io.netty.buffer.Unpooled")
          .staticMethod("io.netty.buffer.ByteBuf", "wrappedBuffer", "java.nio.ByteBuffer[]");
  static final Member<Integer> REFERENCES =
      SURFACE.type("io.netty.util.ReferenceCounted").method("int", "refCnt");
  static final Member<Boolean> SUCCEEDED =
      SURFACE.type("io.netty.util.concurrent.Future").method("boolean", "isSuccess");

  // jvm-libp2p's streams and connections. Each is a P2PChannel.
  private static final HostClass P2P_CHANNEL = SURFACE.type("io.libp2p.core.P2PChannel");
  static final Member<Boolean> IS_INITIATOR = P2P_CHANNEL.method("boolean", "isInitiator");
  static final Member<Object> CLOSE = P2P_CHANNEL.method(FUTURE, "close");
  static final Member<CompletableFuture<?>> CLOSED = P2P_CHANNEL.method(FUTURE, "closeFuture");
  static final Member<Object> NETTY_CHANNEL =
      SURFACE
          .type("io.libp2p.transport.implementation.P2PChannelOverNetty")
          .method(CHANNEL.name(), "getNettyChannel");
  private static final HostClass PROMISE = SURFACE.type("io.libp2p.core.StreamPromise");
  static final Member<CompletableFuture<Object>> PROMISED_STREAM =
      PROMISE.method(FUTURE, "getStream");
  static final Member<CompletableFuture<Object>> PROMISED_CONTROLLER =
      PROMISE.method(FUTURE, "getController");
  private static final HostClass MUXER = SURFACE.type("io.libp2p.core.mux.StreamMuxer$Session");
  static final Member<Object> CREATE_STREAM = MUXER.method(PROMISE.name(), "createStream", BINDING);
  private static final HostClass SESSION =
      SURFACE.type("io.libp2p.core.security.SecureChannel$Session");
  static final Member<Object> SESSION_PEER = SESSION.method(PEER_ID.name(), "getRemoteId");
  private static final HostClass CONNECTION = SURFACE.type("io.libp2p.core.Connection");
  static final Member<Object> CONNECTION_MUXER = CONNECTION.method(MUXER.name(), "muxerSession");
  static final Member<Object> CONNECTION_SESSION =
      CONNECTION.method(SESSION.name(), "secureSession");
  static final Member<Object> CONNECTION_ADDRESS =
      CONNECTION.method(MULTIADDR.name(), "remoteAddress");
  private static final HostClass STREAM = SURFACE.type("io.libp2p.core.Stream");
  static final Member<Object> STREAM_PEER = STREAM.method(PEER_ID.name(), "remotePeerId");
  static final Member<Object> STREAM_CONNECTION = STREAM.method(CONNECTION.name(), "getConnection");
  static final Member<Object> STREAM_CLOSE_WRITE = STREAM.method(FUTURE, "closeWrite");
  static final HostClass QUOTA =
      SURFACE.type("io.libp2p.etc.util.netty.InboundTrafficLimitHandler");
  static final Member<Object> QUOTA_OF = QUOTA.constructor("long");
  static final Member<Void> SET_QUOTA = QUOTA.setter("long", "inboundBytesLimit");
  static final Member<Object> BINDING_PROTOCOL =
      SURFACE
          .type("io.libp2p.core.multistream.StrictProtocolBinding")
          .method("io.libp2p.core.P2PChannelHandler", "getProtocol");

  // jvm-libp2p's host.
  private static final HostClass CONNECTION_HANDLER =
      SURFACE.type("io.libp2p.core.ConnectionHandler");
  static final Member<Void> HANDLE_CONNECTION =
      CONNECTION_HANDLER.method("void", "handleConnection", CONNECTION.name());
  private static final HostClass NETWORK = SURFACE.type("io.libp2p.core.Network");
  static final Member<List<Object>> CONNECTIONS = NETWORK.method(LIST, "getConnections");
  static final Member<CompletableFuture<Object>> CONNECT =
      NETWORK.method(FUTURE, "connect", PEER_ID.name(), MULTIADDR.name() + "[]");
  private static final HostClass HOST = SURFACE.type("io.libp2p.core.Host");
  static final Member<Object> HOST_PEER = HOST.method(PEER_ID.name(), "getPeerId");
  static final Member<Object> HOST_NETWORK = HOST.method(NETWORK.name(), "getNetwork");
  static final Member<List<Object>> HOST_ADDRESSES = HOST.method(LIST, "listenAddresses");
  static final Member<List<Object>> HOST_STREAMS = HOST.method(LIST, "getStreams");
  static final Member<List<Object>> HOST_PROTOCOLS = HOST.method(LIST, "getProtocols");
  static final Member<Void> ADD_CONNECTION_HANDLER =
      HOST.method("void", "addConnectionHandler", CONNECTION_HANDLER.name());
  static final Member<Void> REMOVE_CONNECTION_HANDLER =
      HOST.method("void", "removeConnectionHandler", CONNECTION_HANDLER.name());

  // Nabu's DHT.
  private static final HostClass DHT_MESSAGE =
      SURFACE.type("org.peergos.protocol.dht.pb.Dht$Message");
  static final Member<Object> DHT_MESSAGE_OF =
      DHT_MESSAGE.staticMethod(DHT_MESSAGE.name(), "parseFrom", BYTES);
  static final Member<Integer> DHT_MESSAGE_TYPE = DHT_MESSAGE.method("int", "getTypeValue");
  static final Member<Object> DHT_MESSAGE_KEY = DHT_MESSAGE.method(BYTE_STRING.name(), "getKey");
  private static final HostClass RECORD = SURFACE.type("org.peergos.PeerAddresses");
  static final Member<Object> RECORD_OF = RECORD.constructor(MULTIHASH.name(), LIST);
  static final Member<Object> RECORD_PEER = RECORD.field(MULTIHASH.name(), "peerId");
  static final Member<List<Object>> RECORD_ADDRESSES = RECORD.field(LIST, "addresses");
  static final Member<Object> RECORD_PROTOBUF =
      RECORD.method(DHT_MESSAGE.name() + "$Peer", "toProtobuf");
  private static final HostClass REPLY = SURFACE.type("org.peergos.Providers");
  static final Member<Object> REPLY_OF =
      REPLY.staticMethod(REPLY.name(), "fromProtobuf", DHT_MESSAGE.name());
  static final Member<List<Object>> REPLY_PROVIDERS = REPLY.field(LIST, "providers");
  static final Member<List<Object>> REPLY_CLOSER = REPLY.field(LIST, "closerPeers");
  private static final HostClass CONTROLLER =
      SURFACE.type("org.peergos.protocol.dht.KademliaController");
  static final Member<CompletableFuture<Object>> DHT_ASK =
      CONTROLLER.method(FUTURE, "rpc", DHT_MESSAGE.name());
  static final Member<Object> DHT_TELL = CONTROLLER.method(FUTURE, "send", DHT_MESSAGE.name());
  private static final HostClass DHT_ENGINE = SURFACE.type(DHT_ENGINE_CLASS);
  static final Member<Void> RECEIVE_REQUEST =
      DHT_ENGINE.method(
          "void", "receiveRequest", DHT_MESSAGE.name(), PEER_ID.name(), STREAM.name());
  static final Member<List<Object>> CLOSEST_KNOWN =
      DHT_ENGINE.method(LIST, "getKClosestPeers", BYTES, "int");
  static final Member<Set<Object>> PROVIDERS_KNOWN =
      DHT_ENGINE.method("java.util.Set", "getProviders", MULTIHASH.name());
  static final Member<Boolean> IS_PUBLIC =
      DHT_ENGINE.staticMethod("boolean", "isPublic", MULTIADDR.name());
  private static final HostClass DHT = SURFACE.type("org.peergos.protocol.dht.Kademlia");
  static final Member<Object> DHT_ENGINE_OF = DHT.field(DHT_ENGINE_CLASS, "engine");
  static final Member<List<Object>> EXPAND_WILDCARD =
      SURFACE
          .type("org.peergos.protocol.IdentifyBuilder")
          .staticMethod(LIST, "expandWildcardAddresses", MULTIADDR.name());

  // Nabu's Bitswap and blocks.
  private static final HostClass MESSAGE =
      SURFACE.type("org.peergos.protocol.bitswap.pb.MessageOuterClass$Message");
  static final Member<Object> MESSAGE_OF = MESSAGE.staticMethod(MESSAGE.name(), "parseFrom", BYTES);
  private static final HostClass WANT = SURFACE.type("org.peergos.Want");
  static final Member<Object> WANT_OF = WANT.constructor(CID.name());
  static final Member<Object> WANT_CID = WANT.field(CID.name(), "cid");
  static final Member<Optional<String>> WANT_AUTH = WANT.field("java.util.Optional", "authHex");
  private static final HostClass STORE = SURFACE.type(STORES + "Blockstore");
  static final Member<CompletableFuture<Boolean>> STORE_HAS =
      STORE.method(FUTURE, "has", CID.name());
  static final HostClass S3_STORE = SURFACE.optionalType(STORES + "s3.S3Blockstore");
  static final HostClass METADATA_STORE =
      SURFACE.type(STORES + "metadatadb.CachingBlockMetadataStore");
  static final List<Member<Object>> WRAPPED_STORES =
      List.of(
          METADATA_STORE.field(STORE.name(), "target"),
          SURFACE.type(STORES + "ProvidingBlockstore").field(STORE.name(), "target"),
          SURFACE.type(STORES + "TypeLimitedBlockstore").field(STORE.name(), "blocks"),
          SURFACE.type(STORES + "FilteredBlockstore").field(STORE.name(), "blocks"));
  private static final HostClass AUTHORISER = SURFACE.type("org.peergos.BlockRequestAuthoriser");
  static final Member<CompletableFuture<Boolean>> ALLOW_READ =
      AUTHORISER.method(FUTURE, "allowRead", CID.name(), CID.name(), STRING);
  private static final HostClass ENGINE = SURFACE.type(BITSWAP_ENGINE_CLASS);
  static final Member<Void> RECEIVE_MESSAGE =
      ENGINE.method("void", "receiveMessage", MESSAGE.name(), STREAM.name(), COUNTER);
  static final Member<Integer> ENGINE_MAX_MESSAGE = ENGINE.method("int", "maxMessageSize");
  static final Member<Object> ENGINE_STORE = ENGINE.field(STORE.name(), "store");
  static final Member<Object> ENGINE_AUTHORISER = ENGINE.field(AUTHORISER.name(), "authoriser");
  static final Member<Map<Object, ?>> ENGINE_WANTS =
      ENGINE.field("java.util.concurrent.ConcurrentHashMap", "localWants");
  static final Member<Object> ON_START_RESPONDER =
      SURFACE.type(BITSWAP_PROTOCOL_CLASS).method(FUTURE, "onStartResponder", STREAM.name());
  static final HostClass BITSWAP = SURFACE.type("org.peergos.protocol.bitswap.Bitswap");
  static final Member<Object> BITSWAP_ENGINE_OF = BITSWAP.field(BITSWAP_ENGINE_CLASS, "engine");

  // The ways to run a node.
  static final NodeClass IPFS = nodeClass(SURFACE.type(IPFS_CLASS));
  static final Member<Object> BUILD_STORE =
      IPFS.type()
          .staticMethod(
              STORE.name(),
              "buildBlockStore",
              "org.peergos.config.Config",
              "java.nio.file.Path",
              STORES + "metadatadb.BlockMetadataStore",
              "boolean");
  static final NodeClass PEER = nodeClass(SURFACE.optionalType(PEER_CLASS));

  record NodeClass(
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

package io.startrail.hooks.nabu.api;

import io.startrail.hooks.weave.Member;
import io.startrail.hooks.weave.Surface;
import io.startrail.hooks.weave.Surface.HostClass;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** What the binding needs from the jvm-libp2p that Nabu ships. */
public final class Libp2p {
  static final Surface SURFACE = Netty.SURFACE;

  static final String BYTES = "byte[]";
  static final String STRING = "java.lang.String";
  static final String LIST = "java.util.List";
  static final String FUTURE = "java.util.concurrent.CompletableFuture";

  static final HostClass PEER_ID = SURFACE.type("io.libp2p.core.PeerId");
  public static final Member<Object> PEER_ID_OF = PEER_ID.constructor(BYTES);
  public static final Member<byte[]> PEER_ID_BYTES = PEER_ID.method(BYTES, "getBytes");
  public static final HostClass MULTIADDR = SURFACE.type("io.libp2p.core.multiformats.Multiaddr");
  public static final Member<Object> MULTIADDR_OF = MULTIADDR.constructor(STRING);

  // jvm-libp2p's streams and connections. Each is a P2PChannel.
  private static final HostClass P2P_CHANNEL = SURFACE.type("io.libp2p.core.P2PChannel");
  public static final Member<Boolean> IS_INITIATOR = P2P_CHANNEL.method("boolean", "isInitiator");
  public static final Member<Object> CLOSE = P2P_CHANNEL.method(FUTURE, "close");
  public static final Member<CompletableFuture<?>> CLOSED =
      P2P_CHANNEL.method(FUTURE, "closeFuture");
  public static final Member<Object> NETTY_CHANNEL =
      SURFACE
          .type("io.libp2p.transport.implementation.P2PChannelOverNetty")
          .method(Netty.CHANNEL.name(), "getNettyChannel");
  private static final HostClass DESCRIPTOR =
      SURFACE.type("io.libp2p.core.multistream.ProtocolDescriptor");
  public static final Member<Object> DESCRIPTOR_OF = DESCRIPTOR.constructor(STRING);
  public static final HostClass BINDING =
      SURFACE.type("io.libp2p.core.multistream.ProtocolBinding");
  public static final Member<Object> BINDING_DESCRIPTOR =
      BINDING.method(DESCRIPTOR.name(), "getProtocolDescriptor");
  public static final Member<Object> BINDING_INIT =
      BINDING.method(FUTURE, "initChannel", P2P_CHANNEL.name(), STRING);
  private static final HostClass PROMISE = SURFACE.type("io.libp2p.core.StreamPromise");
  public static final Member<CompletableFuture<Object>> PROMISED_STREAM =
      PROMISE.method(FUTURE, "getStream");
  public static final Member<CompletableFuture<Object>> PROMISED_CONTROLLER =
      PROMISE.method(FUTURE, "getController");
  private static final HostClass MUXER = SURFACE.type("io.libp2p.core.mux.StreamMuxer$Session");
  public static final Member<Object> CREATE_STREAM =
      MUXER.method(PROMISE.name(), "createStream", BINDING.name());
  private static final HostClass SESSION =
      SURFACE.type("io.libp2p.core.security.SecureChannel$Session");
  public static final Member<Object> SESSION_PEER = SESSION.method(PEER_ID.name(), "getRemoteId");
  private static final HostClass CONNECTION = SURFACE.type("io.libp2p.core.Connection");
  public static final Member<Object> CONNECTION_MUXER =
      CONNECTION.method(MUXER.name(), "muxerSession");
  public static final Member<Object> CONNECTION_SESSION =
      CONNECTION.method(SESSION.name(), "secureSession");
  public static final Member<Object> CONNECTION_ADDRESS =
      CONNECTION.method(MULTIADDR.name(), "remoteAddress");
  public static final HostClass STREAM = SURFACE.type("io.libp2p.core.Stream");
  public static final Member<Object> STREAM_PEER = STREAM.method(PEER_ID.name(), "remotePeerId");
  public static final Member<Object> STREAM_CONNECTION =
      STREAM.method(CONNECTION.name(), "getConnection");
  public static final Member<Object> STREAM_CLOSE_WRITE = STREAM.method(FUTURE, "closeWrite");
  public static final Member<Void> STREAM_WRITE =
      STREAM.method("void", "writeAndFlush", "java.lang.Object");
  public static final Member<CompletableFuture<String>> STREAM_PROTOCOL =
      STREAM.method(FUTURE, "getProtocol");
  public static final HostClass MUXED_CHANNEL =
      SURFACE.type("io.libp2p.etc.util.netty.mux.MuxChannel");
  public static final Member<Boolean> INPUT_HAS_ENDED =
      MUXED_CHANNEL.method("boolean", "getRemoteDisconnected");
  public static final HostClass END_OF_INPUT =
      SURFACE.type("io.libp2p.etc.util.netty.mux.RemoteWriteClosed");
  public static final HostClass QUOTA =
      SURFACE.type("io.libp2p.etc.util.netty.InboundTrafficLimitHandler");
  public static final Member<Object> QUOTA_OF = QUOTA.constructor("long");
  public static final Member<Void> SET_QUOTA = QUOTA.setter("long", "inboundBytesLimit");
  public static final Member<Object> BINDING_PROTOCOL =
      SURFACE
          .type("io.libp2p.core.multistream.StrictProtocolBinding")
          .method("io.libp2p.core.P2PChannelHandler", "getProtocol");

  // jvm-libp2p's host.
  private static final HostClass CONNECTION_HANDLER =
      SURFACE.type("io.libp2p.core.ConnectionHandler");
  public static final Member<Void> HANDLE_CONNECTION =
      CONNECTION_HANDLER.method("void", "handleConnection", CONNECTION.name());
  private static final HostClass NETWORK = SURFACE.type("io.libp2p.core.Network");
  public static final Member<List<Object>> CONNECTIONS = NETWORK.method(LIST, "getConnections");
  public static final Member<CompletableFuture<Object>> CONNECT =
      NETWORK.method(FUTURE, "connect", PEER_ID.name(), MULTIADDR.name() + "[]");
  static final HostClass HOST = SURFACE.type("io.libp2p.core.Host");
  public static final Member<Object> HOST_PEER = HOST.method(PEER_ID.name(), "getPeerId");
  public static final Member<Object> HOST_NETWORK = HOST.method(NETWORK.name(), "getNetwork");
  public static final Member<List<Object>> HOST_ADDRESSES = HOST.method(LIST, "listenAddresses");
  public static final Member<List<Object>> HOST_STREAMS = HOST.method(LIST, "getStreams");
  public static final Member<List<Object>> HOST_PROTOCOLS = HOST.method(LIST, "getProtocols");
  public static final Member<Void> ADD_CONNECTION_HANDLER =
      HOST.method("void", "addConnectionHandler", CONNECTION_HANDLER.name());
  public static final Member<Void> REMOVE_CONNECTION_HANDLER =
      HOST.method("void", "removeConnectionHandler", CONNECTION_HANDLER.name());

  private static final HostClass VISITOR = SURFACE.type("io.libp2p.core.ChannelVisitor");
  public static final Member<Void> VISIT = VISITOR.method("void", "visit", P2P_CHANNEL.name());
  public static final Member<Void> ADD_STREAM_VISITOR =
      HOST.method("void", "addStreamVisitor", VISITOR.name());
  public static final Member<Void> REMOVE_STREAM_VISITOR =
      HOST.method("void", "removeStreamVisitor", VISITOR.name());
  public static final Member<Void> ADD_PROTOCOL =
      HOST.method("void", "addProtocolHandler", BINDING.name());
  public static final Member<Void> REMOVE_PROTOCOL =
      HOST.method("void", "removeProtocolHandler", BINDING.name());
  public static final HostClass HOST_IMPL = SURFACE.type("io.libp2p.host.HostImpl");
  public static final Member<List<Object>> CONFIGURED_ADDRESSES =
      HOST_IMPL.field(LIST, "listenAddrs");

  // Identify.
  private static final HostClass IDENTITY = SURFACE.type("identify.pb.IdentifyOuterClass$Identify");
  public static final Member<Object> IDENTITY_OF =
      IDENTITY.staticMethod(IDENTITY.name(), "parseFrom", BYTES);
  private static final HostClass IDENTIFY = SURFACE.type("io.libp2p.protocol.IdentifyProtocol");
  public static final Member<Object> GET_IDENTITY =
      IDENTIFY.method(IDENTITY.name(), "getIdMessage");
  public static final Member<Void> SET_IDENTITY =
      IDENTIFY.method("void", "setIdMessage", IDENTITY.name());
  public static final HostClass IDENTIFY_BINDING =
      SURFACE.type("io.libp2p.protocol.IdentifyBinding");

  private Libp2p() {}
}

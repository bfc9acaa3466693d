package io.startrail.hooks.nabu.api;

import io.startrail.hooks.weave.Member;
import io.startrail.hooks.weave.Surface;
import io.startrail.hooks.weave.Surface.HostClass;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;

/** What the binding needs from the Netty that Nabu ships. */
public final class Netty {
  /** {@link Libp2p} and {@link Nabu} add their members to this same surface. */
  static final Surface SURFACE = new Surface();

  // Joined at run time, or the shade plugin would point it at the agent's own copy.
  private static final String NETTY = String.join(".", "io", "netty", "");

  private static final String HANDLER = NETTY + "channel.ChannelHandler";
  private static final String CHANNEL_FUTURE = NETTY + "channel.ChannelFuture";
  private static final String BUFFER = NETTY + "buffer.ByteBuf";

  private static final HostClass CONTEXT = SURFACE.type(NETTY + "channel.ChannelHandlerContext");
  private static final HostClass OUTBOUND = SURFACE.type(NETTY + "channel.ChannelOutboundInvoker");
  public static final Member<Future<?>> WRITE =
      OUTBOUND.method(CHANNEL_FUTURE, "writeAndFlush", "java.lang.Object");
  private static final HostClass PIPELINE = SURFACE.type(NETTY + "channel.ChannelPipeline");
  public static final Member<Object> PIPELINE_FIRST =
      PIPELINE.method(CONTEXT.name(), "firstContext");
  public static final Member<Object> PIPELINE_GET =
      PIPELINE.method(HANDLER, "get", "java.lang.Class");
  public static final Member<Object> PIPELINE_ADD_FIRST =
      PIPELINE.method(PIPELINE.name(), "addFirst", "java.lang.String", HANDLER);
  static final HostClass CHANNEL = SURFACE.type(NETTY + "channel.Channel");
  public static final Member<Object> CHANNEL_PIPELINE = CHANNEL.method(PIPELINE.name(), "pipeline");
  public static final Member<Boolean> CHANNEL_IS_OPEN = CHANNEL.method("boolean", "isOpen");
  public static final Member<Boolean> CHANNEL_IS_WRITABLE = CHANNEL.method("boolean", "isWritable");
  public static final Member<ScheduledExecutorService> CHANNEL_LOOP =
      CHANNEL.method(NETTY + "channel.EventLoop", "eventLoop");
  public static final Member<Object> WRAP =
      SURFACE
          .type(NETTY + "buffer.Unpooled")
          .staticMethod(BUFFER, "wrappedBuffer", "java.nio.ByteBuffer[]");
  public static final Member<Integer> REFERENCES =
      SURFACE.type(NETTY + "util.ReferenceCounted").method("int", "refCnt");
  public static final Member<Boolean> SUCCEEDED =
      SURFACE.type(NETTY + "util.concurrent.Future").method("boolean", "isSuccess");

  public static final Member<Object> PIPELINE_ADD_LAST =
      PIPELINE.method(PIPELINE.name(), "addLast", "java.lang.String", HANDLER);
  public static final HostClass INBOUND_HANDLER =
      SURFACE.type(NETTY + "channel.ChannelInboundHandler");
  public static final Member<Void> ON_READ =
      INBOUND_HANDLER.method("void", "channelRead", CONTEXT.name(), "java.lang.Object");
  public static final Member<Void> ON_EVENT =
      INBOUND_HANDLER.method("void", "userEventTriggered", CONTEXT.name(), "java.lang.Object");
  public static final Member<Void> ON_FAILURE =
      INBOUND_HANDLER.method("void", "exceptionCaught", CONTEXT.name(), "java.lang.Throwable");
  public static final Member<byte[]> BUFFER_BYTES =
      SURFACE.type(NETTY + "buffer.ByteBufUtil").staticMethod("byte[]", "getBytes", BUFFER);
  public static final Member<Boolean> RELEASE =
      SURFACE
          .type(NETTY + "util.ReferenceCountUtil")
          .staticMethod("boolean", "release", "java.lang.Object");

  private Netty() {}
}

package io.startrail.http;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequestDecoder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decodes one request a step at a time, outside the pipeline, and keeps none of its input. */
final class RequestDecoder extends HttpRequestDecoder {
  private static final HttpDecoderConfig DECODING =
      new HttpDecoderConfig()
          .setMaxInitialLineLength(Limits.HEAD_BYTES)
          .setMaxHeaderSize(Limits.HEAD_BYTES)
          .setMaxChunkSize(ReadSize.BODY_BYTES)
          .setHeadersFactory(BoundedHeaders.FACTORY)
          .setTrailersFactory(BoundedHeaders.FACTORY);

  RequestDecoder() {
    super(DECODING);
  }

  /** The head at first, and then a piece of the body. Null if this step gave neither. */
  @Nullable HttpObject read(ChannelHandlerContext context, ByteBuf input) throws Exception {
    List<Object> decoded = new ArrayList<>(2);
    decode(context, input, decoded);
    return decoded.isEmpty() ? null : (HttpObject) decoded.get(0);
  }
}

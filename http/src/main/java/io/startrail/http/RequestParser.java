package io.startrail.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;

/** Turns what Netty decoded into a {@link Request}. */
final class RequestParser {
  private static final int MOST_PARAMETERS = 64;

  private RequestParser() {}

  static final class Refusal extends Exception {
    private static final long serialVersionUID = 1;

    final int status;

    Refusal(int status, String message) {
      super(message, null, false, false);
      this.status = status;
    }
  }

  static Request read(HttpRequest head, InetAddress peer, boolean mayBeProxy) throws Refusal {
    Throwable fault = head.decoderResult().cause();
    if (fault instanceof TooLongHttpLineException) {
      throw new Refusal(414, "the request line is over " + Limits.HEAD_BYTES + " bytes");
    } else if (fault instanceof TooLongHttpHeaderException) {
      throw new Refusal(
          431,
          "the headers are over "
              + Limits.HEAD_BYTES
              + " bytes or "
              + BoundedHeaders.MOST
              + " lines");
    } else if (fault != null || head.protocolVersion().majorVersion() != 1) {
      throw new Refusal(400, "this is not an HTTP/1.1 request");
    } else if (!head.uri().startsWith("/")) {
      throw new Refusal(400, "the path must begin with a slash");
    }
    Map<String, String> headers = new HashMap<>();
    for (Map.Entry<String, String> header : head.headers()) {
      headers.merge(
          header.getKey().toLowerCase(Locale.ROOT), header.getValue(), (a, b) -> a + ", " + b);
    }
    String target = printable(head.uri());
    int mark = target.indexOf('?');
    String rawQuery = mark < 0 ? "" : target.substring(mark + 1);
    String forwarded = headers.get("x-forwarded-for");
    return new Request(
        head.method().name(),
        mark < 0 ? target : target.substring(0, mark),
        rawQuery,
        rawQuery.isEmpty() ? Map.of() : parameters(rawQuery),
        headers,
        mayBeProxy && forwarded != null ? lastAddress(forwarded, peer) : peer);
  }

  /** Tools such as curl send UTF-8 as it is, and Netty gives each byte as one character. */
  private static String printable(String target) {
    StringBuilder text = new StringBuilder(target.length());
    for (int i = 0; i < target.length(); i++) {
      char c = target.charAt(i);
      if (c > ' ' && c < 0x7f) {
        text.append(c);
      } else {
        text.append('%').append(HexFormat.of().withUpperCase().toHexDigits((byte) c));
      }
    }
    return text.toString();
  }

  private static Map<String, String> parameters(String rawQuery) throws Refusal {
    Map<String, String> first = new HashMap<>();
    try {
      new QueryStringDecoder(rawQuery, UTF_8, false, MOST_PARAMETERS, true)
          .parameters()
          .forEach((name, values) -> first.put(name, values.get(0)));
    } catch (IllegalArgumentException e) {
      throw new Refusal(400, "the query has a broken percent escape");
    }
    return first;
  }

  /**
   * The last address in X-Forwarded-For, which the proxy wrote. The client can forge the earlier
   * ones. A name is never looked up.
   */
  private static InetAddress lastAddress(String list, InetAddress otherwise) {
    String last = list.substring(list.lastIndexOf(',') + 1).strip();
    InetAddress address = NetUtil.createInetAddressFromIpAddressString(last);
    return address == null ? otherwise : address;
  }
}

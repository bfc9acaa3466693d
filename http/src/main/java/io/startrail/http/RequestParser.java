package io.startrail.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.codec.http.HttpMethod;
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
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns what Netty decoded into a {@link Request}. */
final class RequestParser {
  private static final int MOST_PARAMETERS = 64;

  /** As some load balancers write an address. */
  private static final Pattern WITH_PORT = Pattern.compile("([\\d.]++|\\[[^]]++]):\\d++");

  /** As a client writes to its proxy. The host in it counts, and not the Host header. */
  private static final Pattern FULL_URL =
      Pattern.compile("(?i)http://([^/?#@]++)(?:/|(?=\\?)|$)(.*)");

  private RequestParser() {}

  static final class Refusal extends Exception {
    private static final long serialVersionUID = 1;

    final int status;

    Refusal(int status, String message) {
      super(message, null, false, false);
      this.status = status;
    }
  }

  static Refusal headersTooLong() {
    return new Refusal(
        431,
        "the headers are over "
            + Limits.HEAD_BYTES
            + " bytes or "
            + BoundedHeaders.MOST
            + " lines");
  }

  static Refusal notHttp() {
    return new Refusal(400, "this is not an HTTP/1.1 request");
  }

  static Request read(
      HttpRequest head, InetAddress peer, boolean isProxy, Predicate<InetAddress> trustedProxies)
      throws Refusal {
    Throwable fault = head.decoderResult().cause();
    if (fault instanceof TooLongHttpLineException) {
      throw new Refusal(414, "the request line is over " + Limits.HEAD_BYTES + " bytes");
    } else if (fault instanceof TooLongHttpHeaderException) {
      throw headersTooLong();
    } else if (fault != null || head.protocolVersion().majorVersion() != 1) {
      throw notHttp();
    }
    Map<String, String> headers = new HashMap<>();
    for (Map.Entry<String, String> header : head.headers()) {
      headers.merge(
          header.getKey().toLowerCase(Locale.ROOT), header.getValue(), (a, b) -> a + ", " + b);
    }
    if (!isProxy) {
      headers.remove("x-forwarded-host");
    }
    String target = printable(head.uri());
    if (!target.startsWith("/")) {
      boolean isTunnel = head.method().equals(HttpMethod.CONNECT);
      Matcher url = FULL_URL.matcher(isTunnel ? "http://" + target : target);
      if (!url.matches()) {
        throw new Refusal(400, "the path must begin with a slash");
      }
      headers.put("host", url.group(1));
      target = "/" + url.group(2);
    }
    int mark = target.indexOf('?');
    String rawQuery = mark < 0 ? "" : target.substring(mark + 1);
    String forwarded = headers.get("x-forwarded-for");
    return new Request(
        head.method().name(),
        mark < 0 ? target : target.substring(0, mark),
        rawQuery,
        rawQuery.isEmpty() ? Map.of() : parameters(rawQuery),
        headers,
        isProxy && forwarded != null ? clientIn(forwarded, peer, trustedProxies) : peer);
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
   * Each proxy adds its peer to the end of X-Forwarded-For, so the client is the last address that
   * is no trusted proxy. It can forge the earlier ones. A name is never looked up.
   */
  private static InetAddress clientIn(
      String forwarded, InetAddress proxy, Predicate<InetAddress> trustedProxies) {
    String[] hops = forwarded.split(",", -1);
    InetAddress client = proxy;
    for (int i = hops.length - 1; i >= 0; i--) {
      Matcher withPort = WITH_PORT.matcher(hops[i].strip());
      InetAddress hop =
          NetUtil.createInetAddressFromIpAddressString(
              withPort.matches() ? withPort.group(1) : hops[i].strip());
      if (hop == null) {
        break;
      }
      client = hop;
      if (!trustedProxies.test(hop)) {
        break;
      }
    }
    return client;
  }
}

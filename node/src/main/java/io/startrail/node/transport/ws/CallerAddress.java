package io.startrail.node.transport.ws;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.util.NetUtil;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.node.transport.api.Endpoint;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a WebSocket really comes from. A socket from this machine or its LAN would be trusted with
 * private addresses, but a stranger may be behind it: through a reverse proxy, or as the author of
 * a page in a local browser. Where the stranger's IP address cannot be told, the caller has none,
 * and so counts as public.
 */
final class CallerAddress {
  private static final String FORWARDED_FOR = "X-Forwarded-For";

  private CallerAddress() {}

  static Endpoint of(InetSocketAddress socket, HttpRequest request, boolean secure) {
    InetAddress ip = ipOf(socket.getAddress(), request);
    Multiaddr tcp = Multiaddr.tcp(ip != null ? ip : socket.getAddress(), socket.getPort());
    return new Endpoint(Multiaddr.parse(tcp + (secure ? "/tls/ws" : "/ws")), ip);
  }

  private static @Nullable InetAddress ipOf(InetAddress socket, HttpRequest request) {
    if (Scope.of(socket) == Scope.PUBLIC) {
      return socket;
    }
    List<String> forwarded = request.headers().getAll(FORWARDED_FOR);
    InetAddress ip = socket;
    if (!forwarded.isEmpty()) {
      // The last entry is the proxy's own word. Anybody may have written those before it.
      String last = forwarded.get(forwarded.size() - 1);
      String entry = last.substring(last.lastIndexOf(',') + 1).strip();
      ip = socket.isLoopbackAddress() ? NetUtil.createInetAddressFromIpAddressString(entry) : null;
    }
    boolean isPage = request.headers().contains(HttpHeaderNames.ORIGIN);
    return ip != null && isPage && Scope.of(ip) != Scope.PUBLIC ? null : ip;
  }
}

package io.startrail.retrieval.client;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelOption;
import io.netty.channel.ConnectTimeoutException;
import io.netty.channel.EventLoop;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.SslHandler;
import io.startrail.addresses.Dns;
import io.startrail.addresses.IpText;
import io.startrail.addresses.Scope;
import io.startrail.http.HeapAllocator;
import java.io.IOException;
import java.net.InetAddress;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/**
 * Opens connections. A name is looked up once, and the socket goes to the very address that was
 * checked, so a DNS server cannot answer the check with one address and the dial with another.
 */
final class Dialer {
  static final int READ_BYTES = 32 << 10;

  private static final int MOST_ADDRESSES = 4;

  private final EventLoop thread;
  private final Dns dns;
  private final Duration timeout;
  private @Nullable SSLContext tls;

  /** The timeout is for each address. Without a TLS context it trusts what the JVM trusts. */
  Dialer(EventLoop thread, Dns dns, Duration timeout, @Nullable SSLContext tls) {
    this.thread = thread;
    this.dns = dns;
    this.timeout = timeout;
    this.tls = tls;
  }

  /**
   * Ends on the client's thread. The TLS handshake is then under way, and counts as the request's.
   */
  CompletableFuture<Connection> dial(ScopedUrl url) {
    InetAddress known = url.ip();
    CompletableFuture<List<InetAddress>> lookup =
        known == null ? dns.addresses(url.host()) : completedFuture(List.of(known));
    return lookup
        .whenCompleteAsync((found, failure) -> {}, thread)
        .thenCompose(found -> dialAdmitted(url, found));
  }

  private CompletableFuture<Connection> dialAdmitted(ScopedUrl url, List<InetAddress> found) {
    List<InetAddress> admitted =
        found.stream().filter(ip -> url.source().admits(Scope.of(ip))).toList();
    if (admitted.isEmpty()) {
      return CompletableFuture.failedFuture(
          new IOException(url.host() + " is a private address, and was named from outside"));
    }
    CompletableFuture<Connection> first = connect(url, admitted.get(0));
    for (InetAddress ip : admitted.subList(1, Math.min(admitted.size(), MOST_ADDRESSES))) {
      first = first.exceptionallyCompose(failure -> connect(url, ip));
    }
    return first;
  }

  private CompletableFuture<Connection> connect(ScopedUrl url, InetAddress ip) {
    Connection connection;
    try {
      connection = new Connection(url, Scope.of(ip), url.secure() ? newTls(url) : null);
    } catch (GeneralSecurityException e) {
      return CompletableFuture.failedFuture(new IOException("TLS is not available: " + cause(e)));
    }
    ChannelFactory<Channel> sockets = NioSocketChannel::new;
    ChannelFuture connecting =
        new Bootstrap()
            .group(thread)
            .channelFactory(sockets)
            .disableResolver()
            .option(ChannelOption.ALLOCATOR, new HeapAllocator())
            .option(ChannelOption.RECVBUF_ALLOCATOR, new FixedRecvByteBufAllocator(READ_BYTES))
            .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int) timeout.toMillis())
            .handler(connection)
            .connect(ip, url.port());
    CompletableFuture<Connection> result = new CompletableFuture<>();
    connecting.addListener(
        ended -> {
          if (ended.isSuccess()) {
            result.complete(connection);
          } else {
            result.completeExceptionally(
                new IOException(
                    "cannot connect to " + IpText.format(ip) + ": " + cause(ended.cause())));
          }
        });
    return result;
  }

  private SslHandler newTls(ScopedUrl url) throws GeneralSecurityException {
    if (tls == null) {
      // Using the JVM's default context would fix its settings before the host has made them.
      SSLContext own = SSLContext.getInstance("TLS");
      own.init(null, null, null);
      own.getClientSessionContext().setSessionCacheSize(Connections.MOST);
      tls = own;
    }
    SSLEngine engine = tls.createSSLEngine(url.host(), url.port());
    engine.setUseClientMode(true);
    SSLParameters parameters = engine.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    engine.setSSLParameters(parameters);
    return new SslHandler(engine);
  }

  /** The innermost message, as the outer ones only repeat it with class names and addresses. */
  static String cause(Throwable failure) {
    Throwable inner = failure.getCause();
    if (inner != null) {
      return cause(inner);
    }
    return failure instanceof ConnectTimeoutException
        ? "no answer came in time"
        : Objects.requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
  }
}

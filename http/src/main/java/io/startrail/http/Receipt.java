package io.startrail.http;

import io.netty.channel.ChannelFuture;
import java.net.InetAddress;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Adds up what one response sends, for the server's observer. Confined to its event loop. */
final class Receipt {
  private final Consumer<Served> observer;
  private final InetAddress client;
  private final @Nullable Request request;
  private final String protocol;
  private int status = Served.CLIENT_LEFT;
  private long bodyBytes;

  Receipt(
      Consumer<Served> observer, InetAddress client, @Nullable Request request, String protocol) {
    this.observer = observer;
    this.client = client;
    this.request = request;
    this.protocol = protocol;
  }

  void onHead(int sentStatus) {
    status = sentStatus;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It is the future that was given.
  void onWrite(ChannelFuture written, int bytes) {
    written.addListener(done -> bodyBytes += done.isSuccess() ? bytes : 0);
  }

  void hand() {
    observer.accept(new Served(client, request, protocol, status, bodyBytes));
  }
}

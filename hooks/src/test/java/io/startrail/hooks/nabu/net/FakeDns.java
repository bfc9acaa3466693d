package io.startrail.hooks.nabu.net;

import io.startrail.addresses.Dns;
import io.startrail.addresses.IpText;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Knows private.example and public.example. */
public final class FakeDns implements Dns {
  @Override
  public CompletableFuture<List<InetAddress>> addresses(String name) {
    String ip = Map.of("private.example", "10.0.0.1", "public.example", "44.0.0.1").get(name);
    return ip == null
        ? CompletableFuture.failedFuture(new IOException("cannot resolve " + name))
        : CompletableFuture.completedFuture(List.of(IpText.parse(ip)));
  }

  @Override
  public CompletableFuture<Txt> txt(String name) {
    return CompletableFuture.completedFuture(new Txt(List.of(), Duration.ZERO));
  }
}

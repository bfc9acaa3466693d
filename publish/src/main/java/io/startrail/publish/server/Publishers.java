package io.startrail.publish.server;

import io.startrail.cache.upload.api.Publishing;
import io.startrail.http.Capacity;
import io.startrail.http.Limits;
import io.startrail.http.Server;
import io.startrail.names.GatewayLinks;
import io.startrail.publish.Protocol;
import io.startrail.publish.PublishHandler;
import io.startrail.publish.car.UploadMemory;
import io.startrail.publish.deploy.Deploys;
import io.startrail.publish.pinning.PinningService;
import io.startrail.publish.rpc.KuboRpc;
import io.startrail.publish.tokens.TokenFile;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Puts together the publishers' server: its limits, its tokens and its protocols. */
public final class Publishers {
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final Capacity CAPACITY =
      new Capacity(256, 64, 32, 16, Duration.ofMinutes(1), any -> false);
  private static final long RESPONSE_BYTES = 4 << 20;

  private Publishers() {}

  public static Server start(
      InetSocketAddress address,
      TokenFile tokens,
      Supplier<@Nullable Publishing> cache,
      UploadMemory memory,
      Supplier<@Nullable GatewayLinks> gateway,
      Consumer<Throwable> onBug)
      throws IOException {
    List<Protocol> protocols = List.of(new KuboRpc(), new PinningService(), new Deploys(gateway));
    return Server.start(
        "startrail-publish",
        address,
        new Limits(1, CAPACITY, RESPONSE_BYTES, PATIENCE, PATIENCE),
        new PublishHandler(new BearerTokens(tokens), protocols, cache, memory, onBug));
  }
}

package io.startrail.agent.publish;

import io.startrail.agent.listen.KeptServer;
import io.startrail.cache.settings.ListenAddress;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.upload.api.Publishing;
import io.startrail.http.Handler;
import io.startrail.names.GatewayLinks;
import io.startrail.publish.Caller;
import io.startrail.publish.PublishHandler;
import io.startrail.publish.car.UploadMemory;
import io.startrail.publish.deploy.Deploys;
import io.startrail.publish.server.Publishers;
import io.startrail.publish.tokens.TokenFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps the publishers' endpoint on its configured address. */
public final class PublishEndpoint implements AutoCloseable {
  private final Path repo;
  private final Supplier<@Nullable Publishing> cache;
  private final UploadMemory memory;
  private final Supplier<@Nullable GatewayLinks> gateway;
  private final Consumer<Throwable> onBug;
  private final KeptServer kept;

  /** The suppliers and {@code onBug} are called on the endpoint's thread. */
  public PublishEndpoint(
      Path repo,
      Supplier<@Nullable Publishing> cache,
      UploadMemory memory,
      Supplier<@Nullable GatewayLinks> gateway,
      Consumer<String> log,
      Consumer<Throwable> onBug) {
    this.repo = repo;
    this.cache = cache;
    this.memory = memory;
    this.gateway = gateway;
    this.onBug = onBug;
    kept = new KeptServer("endpoint for publishers", Options.PUBLISH_LISTEN, log);
  }

  /** Returns what is wrong with the endpoint, or null. Each call tries again. */
  public @Nullable String follow(Settings settings) {
    if (settings.get(Options.PUBLISH_LISTEN).equals(ListenAddress.OFF)) {
      kept.close();
      return null;
    } else if (kept.sharesPortWith(Options.LISTEN, settings)) {
      return kept.refuse(settings, "that is the status page's port");
    } else if (kept.sharesPortWith(Options.GATEWAY_LISTEN, settings)) {
      return kept.refuse(settings, "that is the gateway's port");
    }
    TokenFile tokens = new TokenFile(repo);
    String problem =
        kept.follow(
            settings, address -> Publishers.start(address, tokens, cache, memory, gateway, onBug));
    return problem != null ? problem : problemWith(tokens);
  }

  /** The routes of {@code startrail publish}, for an endpoint that admits only the operator. */
  public Handler routesForOperator() {
    return new PublishHandler(
        request -> Caller.OPERATOR, List.of(new Deploys(gateway)), cache, memory, onBug);
  }

  /** Null while it is not listening. Safe on any thread. */
  public @Nullable String url() {
    return kept.url();
  }

  @Override
  public void close() {
    kept.close();
  }

  private static @Nullable String problemWith(TokenFile tokens) {
    try {
      tokens.all();
      return null;
    } catch (IOException e) {
      return "publishers may be refused: " + e.getMessage();
    }
  }
}

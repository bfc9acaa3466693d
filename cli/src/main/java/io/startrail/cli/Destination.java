package io.startrail.cli;

import io.startrail.cache.store.CacheDirectory;
import io.startrail.cache.text.Messages;
import io.startrail.names.GatewayLinks;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A cache to publish to. Its URL has no slash at the end. */
record Destination(URI url, String token, boolean isLocal) {

  /** The operator's endpoint of the node that runs on this repo. */
  static Destination local(Path repo) {
    AgentClient agent = AgentClient.of(repo);
    // Check whose agent this is before sending it the token.
    if (agent.status().path("state").asText().equals("off")) {
      throw new Failure("the cache of " + repo + " is off; `startrail status` says why");
    } else if (Files.notExists(CacheDirectory.under(repo).resolve("api"))) {
      throw AgentClient.notRunning(repo, "it is still starting");
    }
    return new Destination(URI.create(agent.url), agent.token(), true);
  }

  static Destination remote(String text, String token) {
    URI url = webUrl(text.strip().replaceFirst("/+$", ""));
    if (url == null) {
      // It may hold a password.
      String shown = text.contains("@") ? "a URL with a user" : Messages.quote(text);
      throw new Failure(
          Exit.USAGE, "--to is " + shown + "; allowed: a URL such as https://cache.example.org");
    }
    return new Destination(url, token, false);
  }

  boolean exposesToken() {
    return !isLocal
        && url.getScheme().equalsIgnoreCase("http")
        && !GatewayLinks.isLoopback(url.getHost());
  }

  /** The host by which this machine reaches the cache's. */
  String nodeHost() {
    return isLocal ? "127.0.0.1" : url.getHost();
  }

  @Override
  public String toString() {
    return url.toString();
  }

  private static @Nullable URI webUrl(String text) {
    try {
      URI url = new URI(text);
      boolean isUsable =
          String.valueOf(url.getScheme()).toLowerCase(Locale.ROOT).matches("https?")
              && url.getHost() != null
              && url.getPort() <= 0xffff
              && url.getUserInfo() == null
              && url.getQuery() == null
              && url.getFragment() == null;
      return isUsable ? url : null;
    } catch (URISyntaxException e) {
      return null;
    }
  }
}

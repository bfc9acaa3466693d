package io.startrail.agent.status;

import io.startrail.cache.report.SiteReport;
import io.startrail.cache.settings.Mode;
import io.startrail.hooks.NodeListener.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A node's condition at one moment. The peer ID is empty where the binding was refused. */
public record Status(
    Node node,
    String peerId,
    State state,
    Config config,
    Denylists denylists,
    @Nullable NetworkStatus network,
    List<SiteReport> sites,
    List<String> problems) {

  /** What the cache really does, which a problem can make less than its mode asks for. */
  public enum State {
    STARTING,
    CACHING,
    OBSERVING,
    OFF
  }

  public record Config(Mode mode, boolean valid, long reloads, long failedReloads) {}

  public record Denylists(int rules, int badLines) {
    public static final Denylists NONE = new Denylists(0, 0);
  }
}

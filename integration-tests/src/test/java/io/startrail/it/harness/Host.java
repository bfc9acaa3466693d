package io.startrail.it.harness;

import io.startrail.bitswap.PeerId;
import java.io.IOException;

/**
 * A running node in a JVM of its own.
 *
 * @param address its full multiaddr
 * @param agent null on a host without the agent
 */
public record Host(Child process, Repo repo, String address, Endpoint agent) {
  public PeerId id() {
    return PeerId.parse(address.substring(address.lastIndexOf('/') + 1));
  }

  public long metric(String name) throws IOException, InterruptedException {
    return agent.metrics().get(name);
  }

  public long metric(String name, String labelValue) throws IOException, InterruptedException {
    return agent.metrics().get(name, labelValue);
  }

  /** Changes a key of the Startrail section, and waits until the agent has reloaded it. */
  public void reconfigure(String key, Object value) throws IOException, InterruptedException {
    long before = metric("startrail_config_reloads_total", "ok");
    repo.set("Startrail." + key, value);
    agent.awaitMetric("startrail_config_reloads_total", "ok", reloads -> reloads > before);
  }

  /** SIGTERM. */
  public void stop() throws IOException, InterruptedException {
    checkAgent();
    process.terminate();
  }

  /** SIGKILL. */
  public void kill() throws IOException, InterruptedException {
    checkAgent();
    process.kill();
  }

  private void checkAgent() throws IOException, InterruptedException {
    if (agent != null) {
      agent.assertNoSwallowedErrors();
    }
  }
}

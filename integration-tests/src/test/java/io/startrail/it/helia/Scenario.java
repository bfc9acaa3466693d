package io.startrail.it.helia;

import static io.startrail.it.harness.HeliaPeer.Role.CLIENT;

import io.startrail.it.harness.HeliaPeer;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.OnEachHost;
import java.io.IOException;

/** The Helia suite. */
abstract class Scenario extends OnEachHost {
  HostBuilder host() throws IOException {
    return lab.host(kind);
  }

  /** A peer that nobody but the host can reach. It serves as an origin too. */
  HeliaPeer peerOf(Host host) throws IOException {
    return lab.helia(CLIENT).connect(host.address());
  }

  Crowd crowdAt(Host host) throws IOException {
    return Crowd.at(host, CLIENT, lab);
  }
}

package io.startrail.it.helia;

import static io.startrail.it.harness.HeliaPeer.Role.CLIENT;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.startrail.it.harness.HeliaPeer;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import java.io.IOException;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** The Helia suite. Every scenario runs unchanged on every kind of host. */
@ParameterizedClass(name = "on {0}")
@EnumSource(HostKind.class)
abstract class Scenario {
  @RegisterExtension final Lab lab = new Lab();
  @Parameter HostKind kind;

  HostBuilder host() throws IOException {
    String chosen = System.getProperty("it.host", kind.name());
    assumeTrue(kind == HostKind.valueOf(chosen), "it.host is " + chosen);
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

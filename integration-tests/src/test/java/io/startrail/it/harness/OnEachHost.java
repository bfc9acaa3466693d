package io.startrail.it.harness;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** A suite whose every test runs unchanged on every kind of host. -Dit.host chooses one. */
@ParameterizedClass(name = "on {0}")
@EnumSource(HostKind.class)
public abstract class OnEachHost {
  @RegisterExtension protected final Lab lab = new Lab();
  @Parameter protected HostKind kind;

  /** Skips before the test has started anything. */
  @BeforeEach
  void requireHost() {
    String chosen = System.getProperty("it.host", kind.name());
    assumeTrue(kind == HostKind.valueOf(chosen), "it.host is " + chosen);
    if (kind == HostKind.NABU) {
      var unused = Nabu.jar();
    }
  }
}

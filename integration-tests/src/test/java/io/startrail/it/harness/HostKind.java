package io.startrail.it.harness;

import io.startrail.testbed.crowd.NodeFlags;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The node programs that the agent attaches to. */
public enum HostKind {
  EMBEDDED {
    @Override
    void configure(Repo repo) throws IOException {
      repo.set("Addresses.Swarm", List.of(Network.anyPort()));
    }

    @Override
    List<String> program(Path repo) {
      String jar = Checkout.cliJar().toString();
      List<String> program = new ArrayList<>(NodeFlags.OF_MANIFEST);
      program.addAll(List.of("-cp", jar, "io.startrail.node.Main", "--repo", repo.toString()));
      return program;
    }

    @Override
    String awaitAddress(Child process, Repo repo, String loopback) {
      return process.awaitOutput("listening (/ip4/\\S+)\\s").group(1);
    }
  },

  NABU {
    @Override
    void configure(Repo repo) throws IOException {
      Nabu.configure(repo);
    }

    @Override
    List<String> program(Path repo) {
      return List.of("-cp", Nabu.jar().toString(), "org.peergos.Nabu");
    }

    @Override
    String awaitAddress(Child process, Repo repo, String loopback) throws IOException {
      Nabu.awaitApi(process, repo, loopback);
      return Nabu.address(repo);
    }
  };

  abstract void configure(Repo repo) throws IOException;

  /** What follows the JVM's flags on the command line. */
  abstract List<String> program(Path repo);

  /** The tests reach the host's 127.0.0.1 at {@code loopback}. */
  abstract String awaitAddress(Child process, Repo repo, String loopback) throws IOException;
}

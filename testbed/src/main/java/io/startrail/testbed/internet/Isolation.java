package io.startrail.testbed.internet;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Checks that this JVM is in a network namespace that nothing can leave. */
public final class Isolation {
  /** Every interface that an {@link Internet} makes has this prefix. */
  public static final String PREFIX = "startrail";

  private Isolation() {}

  /** Why an {@link Internet} cannot start here, if it cannot. */
  public static Optional<String> obstacle() {
    try {
      Shell.script(
          """
          for tool in ip tc nft unshare nsenter; do
            command -v $tool >/dev/null || { echo "no $tool"; exit 1; }
          done""");
    } catch (IOException e) {
      return Optional.of("ip, tc, nft, unshare and nsenter are not all installed");
    }
    try {
      return wayOut(
          Shell.script("ip -brief link show up"),
          Shell.script("ip -4 route show default; ip -6 route show default || :"));
    } catch (IOException e) {
      return Optional.of("the network cannot be inspected: " + e.getMessage());
    }
  }

  static Optional<String> wayOut(String links, String defaultRoutes) {
    Stream<String> foreign =
        links
            .lines()
            .map(line -> line.split("[@\\s]", 2)[0])
            .filter(name -> !name.equals("lo") && !name.startsWith(PREFIX))
            .map(name -> "the interface " + name);
    return Stream.concat(foreign, defaultRoutes.lines().map(route -> "the route " + route.strip()))
        .findFirst()
        .map(exit -> "this network namespace has a way out: " + exit);
  }

  /** What to put before a command so that it runs in a new namespace with only loopback. */
  public static List<String> wrapper() throws IOException {
    List<String> command = new ArrayList<>(List.of("unshare", "--net"));
    if (!Shell.script("id -u").strip().equals("0")) {
      command.add("--map-root-user");
    }
    command.addAll(Shell.shell("ip link set lo up; exec \"$@\""));
    command.add("sh");
    return command;
  }
}

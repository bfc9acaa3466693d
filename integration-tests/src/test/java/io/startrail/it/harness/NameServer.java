package io.startrail.it.harness;

import io.startrail.testbed.internet.Internet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A dnsmasq at the address that every machine of the test's internet asks. */
public final class NameServer {
  /** Where Debian puts it, which is not on an ordinary user's PATH. */
  private static final Path USUAL_PLACE = Path.of("/usr/sbin/dnsmasq");

  private NameServer() {}

  /** The program's path. Skips the test if it is not installed, or fails it in CI. */
  public static String require() {
    return Files.isExecutable(USUAL_PLACE) ? USUAL_PLACE.toString() : Tools.onPath("dnsmasq");
  }

  /** Serves one DNSLink record and nothing else, until the process is killed. */
  public static Child withDnsLink(Lab lab, String domain, String root) throws IOException {
    return withDnsLinks(lab, Map.of(domain, "/ipfs/" + root));
  }

  /** The same for several domains, each with its path. No other name exists. */
  public static Child withDnsLinks(Lab lab, Map<String, String> paths) throws IOException {
    List<String> records = new ArrayList<>(List.of("--local=/#/"));
    paths.forEach(
        (domain, path) -> records.add("--txt-record=_dnslink." + domain + ",dnslink=" + path));
    return start(lab, records);
  }

  /** The same for one name's address. */
  public static Child withAddress(Lab lab, String name, String ip) throws IOException {
    return start(lab, List.of("--host-record=" + name + "," + ip));
  }

  private static Child start(Lab lab, List<String> records) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                require(),
                "--no-daemon",
                "--conf-file=/dev/null",
                "--no-resolv",
                "--no-hosts",
                "--bind-interfaces",
                "--listen-address=" + Internet.NAME_SERVER));
    command.addAll(records);
    Child server = lab.start("dnsmasq", new ProcessBuilder(command));
    server.awaitOutput("started");
    return server;
  }
}

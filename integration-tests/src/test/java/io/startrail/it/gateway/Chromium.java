package io.startrail.it.gateway;

import io.startrail.it.harness.Child;
import io.startrail.it.harness.Lab;
import io.startrail.testbed.internet.Machine;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

/** Headless Chromium on a test machine. It stays open, and logs the page's console. */
public final class Chromium {
  private static final List<String> COMMAND =
      List.of(
          "chromium",
          "--headless",
          "--no-sandbox",
          "--disable-gpu",
          "--no-first-run",
          "--disable-background-networking",
          "--disable-component-update",
          "--no-proxy-server",
          "--enable-logging=stderr",
          "--remote-debugging-port=0");

  private Chromium() {}

  /** It can resolve only the one name. The last argument is the page's URL. */
  public static Child open(Lab lab, Machine machine, String name, String ip, String... arguments)
      throws IOException {
    // A new machine gets an IPv6 address after a second or two. Chromium would take that for a
    // change of network, and fail the requests that are under way.
    machine.script("off=/proc/sys/net/ipv6/conf/eth0/disable_ipv6; [ ! -e $off ] || echo 1 >$off");
    List<String> command = new ArrayList<>(COMMAND);
    command.add(
        "--host-resolver-rules=MAP %s %s, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1".formatted(name, ip));
    command.add("--user-data-dir=" + Files.createTempDirectory(lab.directory(), "chromium"));
    command.addAll(List.of(arguments));
    return lab.start("chromium", new ProcessBuilder(machine.command(command)));
  }
}

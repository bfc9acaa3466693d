package io.startrail.testbed.internet;

import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One switch with private addresses, behind a router that lets no connection in. */
public final class Lan {
  private static final Pattern BYTES = Pattern.compile("bytes (\\d+)");

  private final Internet internet;
  private final int number;
  private int lastHost = 1;

  Lan(Internet internet, int number) {
    this.internet = internet;
    this.number = number;
  }

  public synchronized Machine machine() throws IOException {
    return internet.plugIntoLan(number, ++lastHost);
  }

  /** Has the router pass connections to one port of its public address on to this machine. */
  public void forward(int port, Machine machine) throws IOException {
    internet.nft(
        "add rule %%s inward ip daddr %s tcp dport %d dnat to %s"
            .formatted(machine.publicIp(), port, machine.ip()));
  }

  /** Bytes that have come in over its uplink. */
  public long bytesReceived() throws IOException {
    Matcher counter = BYTES.matcher(internet.nft("list counter %s lan" + number));
    if (!counter.find()) {
      throw new IOException("nft shows no counter for LAN " + number);
    }
    return Long.parseLong(counter.group(1));
  }
}

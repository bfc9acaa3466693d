package io.startrail.testbed.wide;

import io.startrail.testbed.kubo.Transport;
import java.util.List;

/**
 * Who is in a wide network's DHT.
 *
 * @param servers all of them: live, dark and guests
 * @param darkPercent the share that is in the others' tables, and never answers
 * @param guests servers that the caller starts, each on a machine of its own
 * @param quic whether they listen on QUIC beside TCP
 */
public record Shape(int servers, int darkPercent, int guests, boolean quic) {
  /** With fewer servers, each of them would hear every lookup. */
  private static final int MIN_SERVERS = 30;

  /** Each server needs a /16 of its own, and there are no more. */
  private static final int MAX_SERVERS = 2000;

  private static final int MAX_DARK_PERCENT = 50;

  public Shape {
    if (servers < MIN_SERVERS || servers > MAX_SERVERS) {
      throw new IllegalArgumentException(
          "a wide network has %d to %d servers, not %d"
              .formatted(MIN_SERVERS, MAX_SERVERS, servers));
    }
    if (darkPercent < 0 || darkPercent > MAX_DARK_PERCENT) {
      throw new IllegalArgumentException(
          "0 to %d percent of the servers can be dark, not %d"
              .formatted(MAX_DARK_PERCENT, darkPercent));
    }
    if (guests < 0 || guests > servers / 4) {
      throw new IllegalArgumentException(
          "0 to %d of the servers can be guests, not %d".formatted(servers / 4, guests));
    }
  }

  /** On TCP alone. */
  public Shape(int servers, int darkPercent) {
    this(servers, darkPercent, 0, false);
  }

  public Shape withGuests(int count) {
    return new Shape(servers, darkPercent, count, quic);
  }

  public Shape withQuic() {
    return new Shape(servers, darkPercent, guests, true);
  }

  public List<Transport> transports() {
    return quic ? List.of(Transport.TCP, Transport.QUIC) : List.of(Transport.TCP);
  }

  public String description() {
    return "%d servers, %d%% dark, %s"
        .formatted(servers, darkPercent, quic ? "TCP and QUIC" : "TCP only");
  }

  int dark() {
    return servers * darkPercent / 100;
  }

  int live() {
    return servers - dark() - guests;
  }
}

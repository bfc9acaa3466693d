package io.startrail.testbed.wide;

import io.startrail.testbed.internet.Internet;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Identity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;

/**
 * Turns an {@link Internet} into a wide one. A hub machine runs the DHT's servers and a delay line,
 * and the machines that are made afterwards reach the servers and each other only through that
 * line. It all ends with the Internet. docs/testbed.md has the method.
 */
public final class WideNetwork {
  public static final int MIN_ROUND_TRIP_MILLIS = 30;
  public static final int MAX_ROUND_TRIP_MILLIS = 100;

  /** A guest's name is this and its number. */
  public static final String GUEST = "guest";

  /** Kubo counts some /8s as one network. These ranges have none of them. */
  private static final int FIRST_LIVE_OCTET = 64;

  private static final int FIRST_DARK_OCTET = 80;
  private static final String LIVE_RANGE = FIRST_LIVE_OCTET + ".0.0.0/5";
  private static final String DARK_RANGE = FIRST_DARK_OCTET + ".0.0.0/5";
  private static final String BOTH_RANGES = FIRST_LIVE_OCTET + ".0.0.0/3";

  /**
   * Whatever arrives, and whatever a server sends, goes into the TUN device before the kernel may
   * see that it is local. What comes out of the device is routed as usual. The hub's own address is
   * exempt, or it would not answer ARP. Early demux would tie a packet to its socket on arrival,
   * and the kernel forwards no such packet. QUIC is refused by sockets at the dark addresses, which
   * are local only during the warm-up.
   */
  private static final String ROUTES =
      """
      for device in all eth0 delay; do echo 0 >/proc/sys/net/ipv4/conf/$device/rp_filter; done
      echo 1 >/proc/sys/net/ipv4/conf/delay/accept_local
      echo 1 >/proc/sys/net/ipv4/ip_forward
      echo 0 >/proc/sys/net/ipv4/ip_early_demux
      echo 1 >/proc/sys/net/ipv4/ip_nonlocal_bind
      ip -batch - <<END
      link set delay txqueuelen 20000 up
      route add default dev delay table 100
      route add local %2$s dev lo
      route add blackhole %3$s
      rule add pref 10 iif eth0 to %1$s lookup local
      rule add pref 11 iif eth0 lookup 100
      rule add pref 12 iif lo from %4$s lookup 100
      rule add pref 13 lookup local
      rule delete pref 0
      END
      """;

  /**
   * A server that the caller is to start, on the shape's transports. It is in the others' tables
   * already.
   */
  public record Guest(Machine machine, Identity identity) {}

  private final Internet internet;
  private final Machine hub;
  private final GoProcess delayLine;
  private final List<Guest> guests = new ArrayList<>();
  private final List<Machine> machines = new CopyOnWriteArrayList<>();
  private final DhtServers servers;

  /**
   * @param seed fixes the servers' identities and tables, and every delay
   * @param directory takes the logs
   * @param logPackets whether packets.log there gets a line for each packet between named machines
   */
  public WideNetwork(
      Internet internet, Path binary, Shape shape, long seed, Path directory, boolean logPackets)
      throws IOException {
    this.internet = internet;
    hub = internet.publicMachine();
    delayLine =
        new GoProcess(
            binary,
            "delay",
            hub,
            directory,
            Map.of(
                "device", "delay",
                "seed", seed,
                "minRoundTripMillis", MIN_ROUND_TRIP_MILLIS,
                "maxRoundTripMillis", MAX_ROUND_TRIP_MILLIS,
                "packetLog", logPackets ? directory.resolve("packets.log").toString() : ""));
    // The first answer also shows that the device is there.
    takeTraffic();
    hub.script(ROUTES.formatted(hub.ip(), LIVE_RANGE, DARK_RANGE, BOTH_RANGES));
    internet.routeThrough(hub, BOTH_RANGES);
    List<Map<String, ?>> guestAddresses = new ArrayList<>();
    for (int i = 0; i < shape.guests(); i++) {
      Guest guest = new Guest(machine(GUEST + i), Identity.seeded(seed, GUEST + i));
      guests.add(guest);
      guestAddresses.add(
          Map.of(
              "ID",
              guest.identity().peerId(),
              "Addrs",
              shape.transports().stream().map(each -> each.at(guest.machine().ip())).toList()));
    }
    Map<String, ?> settings =
        Map.of(
            "seed",
            seed,
            "live",
            addresses(FIRST_LIVE_OCTET, shape.live()),
            "dark",
            addresses(FIRST_DARK_OCTET, shape.dark()),
            "guests",
            guestAddresses,
            "quic",
            shape.quic());
    servers = new DhtServers(new GoProcess(binary, "dht", hub, directory, settings));
  }

  /** The program that {@code testbed/kubo/prepare} built. */
  public static Optional<Path> findBinary(Path checkout) {
    return Optional.of(checkout.resolve("testbed/kubo/target/wide").toAbsolutePath())
        .filter(Files::isExecutable);
  }

  /** A public machine whose traffic is counted, and whose delays follow from its name. */
  public Machine machine(String name) throws IOException {
    Machine machine = internet.publicMachine();
    machines.add(machine);
    delayLine.ask(Map.of("names", Map.of(machine.ip(), name)), DelayedTraffic.class);
    return machine;
  }

  public List<Guest> guests() {
    return List.copyOf(guests);
  }

  public DhtServers servers() {
    return servers;
  }

  /** What has been carried since the last call. */
  public DelayedTraffic takeTraffic() throws IOException {
    return delayLine.ask(Map.of("take", true), DelayedTraffic.class);
  }

  /** Since the start, at the servers and the named machines. The network itself loses nothing. */
  public long datagramsDropped() throws IOException {
    long dropped = hub.datagramsDropped();
    for (Machine machine : machines) {
      dropped += machine.datagramsDropped();
    }
    return dropped;
  }

  /**
   * Until {@link #dropAtDarkServers}, they refuse connections. Nodes then join and announce in
   * seconds, and reach the tables and records that waiting out each timeout would give them.
   */
  public void refuseAtDarkServers() throws IOException {
    hub.script("ip route add local " + DARK_RANGE + " dev lo");
  }

  public void dropAtDarkServers() throws IOException {
    hub.script("ip route delete local " + DARK_RANGE + " dev lo");
  }

  /** Each in a /16 of its own. */
  private static List<String> addresses(int firstOctet, int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> "%d.%d.0.2".formatted(firstOctet + i / 256, i % 256))
        .toList();
  }
}

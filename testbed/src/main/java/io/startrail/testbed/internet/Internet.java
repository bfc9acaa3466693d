package io.startrail.testbed.internet;

import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Routes among {@link Machine}s, in the namespace of this JVM. Kubo takes private and documentation
 * addresses for a LAN, and admits few peers of one /16, so each network gets a public-looking /16
 * of its own. Those addresses mean nothing outside, as there is no way out. Thread-safe.
 */
public final class Internet implements AutoCloseable {
  /** An address of the router that every machine can reach. */
  public static final String NAME_SERVER = "45.0.0.53";

  private static final int MAX_NUMBER = 250;
  private static final int FIRST_ROUTING_TABLE = 1000;
  private static final Set<Integer> TAKEN = new HashSet<>();
  private static int lastNumber;

  private final String table = "ip " + Isolation.PREFIX + Long.toHexString(System.nanoTime());
  private final List<Machine> machines = new CopyOnWriteArrayList<>();
  private final List<Integer> numbers = new CopyOnWriteArrayList<>();
  private volatile @Nullable Detour detour;

  /** The routing table that leads to a hub, and the addresses that lie behind it. */
  private record Detour(int table, String range) {}

  private Internet() {}

  /** Refuses to start where {@link Isolation} finds an obstacle. */
  public static Internet start() throws IOException {
    Optional<String> obstacle = Isolation.obstacle();
    if (obstacle.isPresent()) {
      throw new IOException(obstacle.get());
    }
    Shell.script(
        "echo 1 >/proc/sys/net/ipv4/ip_forward; ip address replace %s/32 dev lo"
            .formatted(NAME_SERVER));
    Internet internet = new Internet();
    internet.nft(
        """
        add table %1$s
        add chain %1$s inward { type nat hook prerouting priority -100; }
        add chain %1$s outward { type nat hook postrouting priority 100; }
        add chain %1$s lans
        add chain %1$s routed { type filter hook forward priority 0; }
        add rule %1$s routed jump lans
        add rule %1$s routed ct state established,related accept
        add rule %1$s routed ct status dnat accept
        add rule %1$s routed ip daddr { 10.0.0.0/8, 100.64.0.0/10, 192.168.0.0/16 } drop
        """);
    return internet;
  }

  public Machine publicMachine() throws IOException {
    int number = takeNumber();
    return plugIn(number, "45.%d.0.".formatted(number));
  }

  /** A machine with a private address, to which a public one is mapped, as in most clouds. */
  public Machine behindOneToOneNat() throws IOException {
    int number = takeNumber();
    Machine machine = plugIn(number, "10.%d.0.".formatted(number));
    nft(
        """
        add rule %%1$s inward ip daddr %1$s dnat to %2$s
        add rule %%1$s outward ip saddr %2$s snat to %1$s
        """
            .formatted(machine.publicIp(), machine.ip()));
    return machine;
  }

  /**
   * A machine behind a home router, which lets in only the answers to what the machine has sent.
   * Unlike a {@link #lan}'s, this router is a machine of its own, so a hole can be punched in it.
   *
   * @param keepsPorts whether a packet leaves from the port that it came from. If not, each
   *     destination sees another one, and no punch gets through.
   */
  public Machine behindHomeRouter(boolean keepsPorts) throws IOException {
    Machine router = publicMachine();
    int number = takeNumber();
    String subnet = "192.168.%d.".formatted(number);
    Machine machine = new Machine(subnet + 2, router.ip(), "100.64.0." + number);
    machines.add(machine);
    // A packet that the router answered itself would take the port that a punch needs.
    router.script(
        """
        ip link add lan0 type veth peer name eth0 netns %1$d
        ip address add %2$s1/24 dev lan0
        ip link set lan0 up
        ip route add %3$s via %2$s2
        echo 1 >/proc/sys/net/ipv4/ip_forward
        nft 'add table ip home
          add chain ip home in { type filter hook input priority 0; policy drop; }
          add chain ip home out { type nat hook postrouting priority 100; }
          add rule ip home out oifname eth0 masquerade %4$s'
        """
            .formatted(machine.pid(), subnet, machine.controlIp(), keepsPorts ? "" : "random"));
    Shell.script("ip route replace %s via %s".formatted(machine.controlIp(), router.ip()));
    configure(machine, subnet);
    return machine;
  }

  public Lan lan() throws IOException {
    int number = takeNumber();
    // Without snooping the switch floods multicast, which mDNS needs.
    Shell.script(
        """
        ip link add %1$s type bridge mcast_snooping 0
        ip address add 192.168.%2$d.1/24 dev %1$s
        ip link set %1$s up
        """
            .formatted(device(number), number));
    nft(
        """
        add counter %%1$s lan%1$d
        add rule %%1$s lans iifname %2$s oifname %2$s accept
        add rule %%1$s lans oifname %2$s counter name lan%1$d
        add rule %%1$s outward ip saddr %3$s ip daddr != { 10.0.0.0/8, 100.64.0.0/10, 192.168.0.0/16, 224.0.0.0/3 } snat to %4$s
        """
            .formatted(
                number, device(number), "192.168.%d.0/24".formatted(number), publicIp(number)));
    takeDetour(number);
    return new Lan(this, number);
  }

  /**
   * Machines and LANs that are made from now on reach a range of addresses through the hub. Public
   * ones also reach each other through it, so it must forward what is not its own.
   */
  public void routeThrough(Machine hub, String range) throws IOException {
    // Process IDs are unique, and a table's number has 32 bits of which the lowest few are taken.
    int routingTable = Math.toIntExact(FIRST_ROUTING_TABLE + hub.pid());
    Shell.script(
        """
        ip route add default via %1$s table %2$d
        for device in all $(ip -oneline route get %1$s | cut -d' ' -f3); do
          echo 0 >/proc/sys/net/ipv4/conf/$device/rp_filter
        done
        """
            .formatted(hub.ip(), routingTable));
    detour = new Detour(routingTable, range);
  }

  /** Kills what still runs on the machines. */
  @Override
  public void close() throws IOException {
    for (Machine machine : machines) {
      machine.powerOff();
    }
    machines.forEach(Machine::awaitOff);
    Shell.script(
        numbers.stream()
            .map(number -> "ip link delete " + device(number) + " 2>&- || :")
            .collect(Collectors.joining("\n")));
    nft("delete table %s");
    Detour taken = detour;
    if (taken != null) {
      Shell.script("ip rule flush table " + taken.table());
    }
    synchronized (TAKEN) {
      numbers.forEach(TAKEN::remove);
    }
  }

  Machine plugIntoLan(int lan, int host) throws IOException {
    String subnet = "192.168.%d.".formatted(lan);
    return connect(
        takeNumber(), subnet, host, publicIp(lan), "ip link set $dev master " + device(lan));
  }

  /** Runs nft commands, in which {@code %s} is this network's table. */
  String nft(String commands) throws IOException {
    return Shell.script("nft -f - <<'END'\n" + commands.formatted(table) + "\nEND");
  }

  private Machine plugIn(int number, String subnet) throws IOException {
    Machine machine =
        connect(number, subnet, 2, publicIp(number), "ip address add " + subnet + "1/24 dev $dev");
    takeDetour(number);
    return machine;
  }

  private void takeDetour(int number) throws IOException {
    Detour taken = detour;
    if (taken != null) {
      Shell.script(
          """
          ip rule add pref 100 iif %1$s to %2$s lookup %3$d
          ip rule add pref 100 iif %1$s from 45.0.0.0/8 to 45.0.0.0/8 lookup %3$d
          """
              .formatted(device(number), taken.range(), taken.table()));
    }
  }

  private Machine connect(int number, String subnet, int host, String publicIp, String routerEnd)
      throws IOException {
    Machine machine = new Machine(subnet + host, publicIp, "100.64.0." + number);
    machines.add(machine);
    Shell.script(
        """
        dev=%s
        ip link add $dev type veth peer name eth0 netns %d
        %s
        ip link set $dev up
        ip route replace %s via %s
        """
            .formatted(
                device(number), machine.pid(), routerEnd, machine.controlIp(), machine.ip()));
    configure(machine, subnet);
    return machine;
  }

  private static void configure(Machine machine, String subnet) throws IOException {
    machine.script(
        """
        ip link set lo up
        ip address add %s/24 dev eth0
        ip link set eth0 up
        ip route add default via %s1
        echo 1 >/proc/sys/net/ipv4/conf/eth0/route_localnet
        nft 'add table ip control
          add chain ip control in { type nat hook prerouting priority -100; }
          add rule ip control in ip daddr %s dnat to 127.0.0.1'
        """
            .formatted(machine.ip(), subnet, machine.controlIp()));
  }

  private static String device(int number) {
    return Isolation.PREFIX + number;
  }

  private static String publicIp(int number) {
    return "45.%d.0.2".formatted(number);
  }

  /**
   * Numbers are used in rotation, so that the kernel has forgotten an address before it is reused.
   */
  private int takeNumber() throws IOException {
    synchronized (TAKEN) {
      if (TAKEN.size() == MAX_NUMBER) {
        throw new IOException("a test network has at most " + MAX_NUMBER + " machines and LANs");
      }
      do {
        lastNumber = lastNumber % MAX_NUMBER + 1;
      } while (!TAKEN.add(lastNumber));
      numbers.add(lastNumber);
      return lastNumber;
    }
  }
}

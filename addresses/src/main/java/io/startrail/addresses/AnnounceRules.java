package io.startrail.addresses;

import io.startrail.bitswap.MalformedException;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Kubo's {@code Addresses.Announce}, {@code AppendAnnounce} and {@code NoAnnounce}. */
public record AnnounceRules(
    List<Multiaddr> announce, List<Multiaddr> appendAnnounce, List<Multiaddr> noAnnounce) {
  public static final AnnounceRules NONE = new AnnounceRules(List.of(), List.of(), List.of());

  private static final int MAX_ENTRIES = 256;

  /** Throws {@link MalformedException}, whose message names the key, the entry and the cause. */
  public static AnnounceRules parse(
      List<String> announce, List<String> appendAnnounce, List<String> noAnnounce) {
    return new AnnounceRules(
        parseAll("Announce", announce, AnnounceRules::checkDialable),
        parseAll("AppendAnnounce", appendAnnounce, AnnounceRules::checkDialable),
        parseAll("NoAnnounce", noAnnounce, Multiaddr::subnet));
  }

  private static List<Multiaddr> parseAll(
      String key, List<String> entries, Consumer<Multiaddr> check) {
    if (entries.size() > MAX_ENTRIES) {
      throw new MalformedException("Addresses." + key + " has over " + MAX_ENTRIES + " entries");
    }
    List<Multiaddr> addresses = new ArrayList<>();
    for (String entry : entries) {
      try {
        Multiaddr address = Multiaddr.parse(entry.strip()).withoutPeer();
        check.accept(address);
        addresses.add(address);
      } catch (MalformedException e) {
        throw new MalformedException(
            "Addresses." + key + " has \"" + entry + "\": " + e.getMessage());
      }
    }
    return List.copyOf(addresses);
  }

  private static void checkDialable(Multiaddr address) {
    if (address.scope() == Scope.UNROUTABLE || address.tcpPort() == 0) {
      throw new MalformedException("no peer can dial it; give the address that peers see");
    }
    if (address.subnet() != null) {
      throw new MalformedException("a mask belongs in Addresses.NoAnnounce");
    }
    if (!address.leadsToTcp() && address.toString().split("/", -1).length < 5) {
      throw new MalformedException("it lacks /tcp/PORT");
    }
  }

  public boolean isEmpty() {
    return equals(NONE);
  }

  /** As if these were in {@code AppendAnnounce} too. */
  public AnnounceRules appending(List<Multiaddr> further) {
    return new AnnounceRules(
        announce, Stream.concat(appendAnnounce.stream(), further.stream()).toList(), noAnnounce);
  }

  /** What to tell peers, given the addresses that the node would announce by itself. */
  public List<Multiaddr> apply(Collection<Multiaddr> own) {
    return Stream.concat((announce.isEmpty() ? own : announce).stream(), appendAnnounce.stream())
        .map(Multiaddr::withoutPeer)
        .distinct()
        .filter(address -> noAnnounce.stream().noneMatch(rule -> covers(rule, address)))
        .toList();
  }

  private static boolean covers(Multiaddr rule, Multiaddr address) {
    Subnet mask = rule.subnet();
    InetAddress ip = address.ip();
    return (mask != null && ip != null) ? mask.contains(ip) : rule.equals(address);
  }
}

package io.startrail.agent.mdns;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.xbill.DNS.AAAARecord;
import org.xbill.DNS.ARecord;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.PTRRecord;
import org.xbill.DNS.SRVRecord;
import org.xbill.DNS.Section;
import org.xbill.DNS.TXTRecord;
import org.xbill.DNS.Type;

/**
 * Writes and reads libp2p's two mDNS messages: the query for peers, and a peer's answer with its
 * addresses.
 */
final class Packets {
  private static final Name SERVICE = Name.fromConstantString("_p2p._udp.local.");
  private static final String ADDRESS_KEY = "dnsaddr=";
  private static final int TTL_SECONDS = 120;
  private static final int MAX_ADDRESSES_READ = 64;

  /** What a packet says. Each address ends in its peer's ID. */
  record Heard(boolean asksForPeers, List<Multiaddr> addresses) {
    static final Heard NOTHING = new Heard(false, List.of());
  }

  private Packets() {}

  static byte[] query() {
    Message query = new Message(0);
    query.addRecord(org.xbill.DNS.Record.newRecord(SERVICE, Type.PTR, DClass.IN), Section.QUESTION);
    return query.toWire();
  }

  /** The TXT record is all that libp2p reads, but Kubo drops an answer without SRV and A too. */
  static byte[] answer(String label, PeerId self, List<InetSocketAddress> sockets) {
    Name instance = Name.fromConstantString(label + "." + SERVICE);
    Name machine = Name.fromConstantString(label + ".local.");
    List<String> addresses =
        sockets.stream()
            .map(at -> ADDRESS_KEY + Multiaddr.tcp(at.getAddress(), at.getPort()).withPeer(self))
            .toList();
    Message answer = new Message(0);
    answer.getHeader().setFlag(Flags.QR);
    answer.getHeader().setFlag(Flags.AA);
    answer.addRecord(new PTRRecord(SERVICE, DClass.IN, TTL_SECONDS, instance), Section.ANSWER);
    answer.addRecord(
        new TXTRecord(instance, DClass.IN, TTL_SECONDS, addresses), Section.ADDITIONAL);
    answer.addRecord(
        new SRVRecord(instance, DClass.IN, TTL_SECONDS, 0, 0, sockets.get(0).getPort(), machine),
        Section.ADDITIONAL);
    InetAddress ip = sockets.get(0).getAddress();
    answer.addRecord(
        ip instanceof Inet4Address
            ? new ARecord(machine, DClass.IN, TTL_SECONDS, ip)
            : new AAAARecord(machine, DClass.IN, TTL_SECONDS, ip),
        Section.ADDITIONAL);
    return answer.toWire();
  }

  /** Printers and televisions use the same group, so what cannot be read is passed over. */
  static Heard read(byte[] packet) {
    Message message;
    try {
      message = new Message(packet);
    } catch (IOException | RuntimeException unreadable) {
      return Heard.NOTHING;
    }
    if (!message.getHeader().getFlag(Flags.QR)) {
      return new Heard(
          message.getSection(Section.QUESTION).stream()
              .anyMatch(
                  question ->
                      question.getName().equals(SERVICE)
                          && (question.getType() == Type.PTR || question.getType() == Type.ANY)),
          List.of());
    }
    List<Multiaddr> addresses = new ArrayList<>();
    Stream.of(Section.ANSWER, Section.ADDITIONAL)
        .flatMap(section -> message.getSection(section).stream())
        // A record with a TTL of zero withdraws an earlier one.
        .filter(entry -> entry.getName().subdomain(SERVICE) && entry.getTTL() > 0)
        .flatMap(entry -> entry instanceof TXTRecord txt ? txt.getStrings().stream() : Stream.of())
        .filter(text -> text.startsWith(ADDRESS_KEY))
        .limit(MAX_ADDRESSES_READ)
        .forEach(text -> addIfValid(addresses, text.substring(ADDRESS_KEY.length())));
    return new Heard(false, addresses);
  }

  private static void addIfValid(List<Multiaddr> addresses, String text) {
    try {
      Multiaddr address = Multiaddr.parse(text);
      if (address.peer() != null) {
        addresses.add(address);
      }
    } catch (MalformedException unknownTransport) {
      // The peer's other addresses may do.
    }
  }
}

package io.startrail.addresses;

import static io.startrail.addresses.MultiaddrTest.PEER;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.xbill.DNS.DClass;
import org.xbill.DNS.ExtendedResolver;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Section;
import org.xbill.DNS.SimpleResolver;
import org.xbill.DNS.TXTRecord;

/** TXT records come from a DNS server on loopback. */
class DnsTest {
  private static final String OTHER = "QmQCU2EcMqAqQPR2i9bChDtGNJchTbq5TbXJJ16u19uLTa";
  private static final Map<String, List<String>> ZONE =
      Map.of(
          "split.test.", List.of("one |record"),
          "_dnsaddr.all.test.",
              List.of(
                  "dnsaddr=/dnsaddr/one.test/p2p/" + PEER,
                  "dnsaddr=/ip4/11.0.0.9/tcp/9/p2p/" + OTHER,
                  "dnsaddr=/nonsense",
                  "v=spf1"),
          "_dnsaddr.one.test.",
              List.of("dnsaddr=/dns6/h.test/tcp/1", "dnsaddr=/ip4/11.0.0.1/udp/1/quic-v1"),
          "_dnsaddr.loop.test.",
              List.of("dnsaddr=/dnsaddr/loop.test", "dnsaddr=/dnsaddr/loop.test/"));

  private final AtomicInteger queries = new AtomicInteger();
  private DatagramSocket server;
  private Dns dns;

  @BeforeEach
  void serve() throws IOException {
    server = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    new Thread(this::answer).start();
    SimpleResolver only = new SimpleResolver((InetSocketAddress) server.getLocalSocketAddress());
    Dns real = new SystemDns(() -> new ExtendedResolver(List.of(only)));
    dns =
        new Dns() {
          @Override
          public CompletableFuture<List<InetAddress>> addresses(String name) {
            return completedFuture(List.of(IpText.parse("11.0.0.1"), IpText.parse("2a00::1")));
          }

          @Override
          public CompletableFuture<Txt> txt(String name) {
            return real.txt(name);
          }
        };
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private void answer() {
    try {
      while (true) {
        DatagramPacket packet = new DatagramPacket(new byte[1500], 1500);
        server.receive(packet);
        queries.incrementAndGet();
        Message message = new Message(packet.getData());
        Name name = message.getQuestion().getName();
        message.getHeader().setFlag(Flags.QR);
        if (!ZONE.containsKey(name.toString())) {
          boolean broken = name.toString().contains("broken");
          message.getHeader().setRcode(broken ? Rcode.SERVFAIL : Rcode.NXDOMAIN);
        }
        for (String value : ZONE.getOrDefault(name.toString(), List.of())) {
          List<String> strings = List.of(value.split("\\|", -1));
          message.addRecord(new TXTRecord(name, DClass.IN, 77, strings), Section.ANSWER);
        }
        packet.setData(message.toWire());
        server.send(packet);
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private List<String> resolve(String... addresses) {
    List<Multiaddr> asked = Stream.of(addresses).map(Multiaddr::parse).toList();
    return Resolution.resolve(dns, asked, Multiaddr::leadsToTcp).join().stream()
        .map(String::valueOf)
        .toList();
  }

  @Test
  void txtTellsNoRecordFromNoAnswer() {
    assertThat(dns.txt("split.test").join())
        .isEqualTo(new Dns.Txt(List.of("one record"), Duration.ofSeconds(77)));
    assertThat(dns.txt("missing.test").join().values()).isEmpty();
    assertThatThrownBy(() -> dns.txt("broken.test").join())
        .hasMessageContainingAll("broken.test", "SERVFAIL");
    assertThat(Thread.getAllStackTraces().keySet())
        .filteredOn(thread -> thread.getName().contains("dns"))
        .isNotEmpty()
        .allMatch(Thread::isDaemon);
  }

  @Test
  void aNameResolvesToItsFamily() {
    assertThat(resolve("/dns4/h.test/tcp/1")).containsExactly("/ip4/11.0.0.1/tcp/1");
    assertThat(resolve("/dns/h.test/tcp/1"))
        .containsExactly("/ip4/11.0.0.1/tcp/1", "/ip6/2a00::1/tcp/1");
  }

  @Test
  void dnsaddrIsFollowedForThePeerThatWasAskedFor() {
    String first = "/ip6/2a00::1/tcp/1/p2p/" + PEER;
    assertThat(resolve("/dnsaddr/all.test/p2p/" + PEER)).containsExactly(first);
    assertThat(resolve("/dnsaddr/all.test"))
        .containsExactly(first, "/ip4/11.0.0.9/tcp/9/p2p/" + OTHER);
  }

  @Test
  void oneFailureSpoilsNoOtherAddress() {
    assertThat(resolve("/dnsaddr/broken.test", "/ip4/11.0.0.2/tcp/2"))
        .containsExactly("/ip4/11.0.0.2/tcp/2");
  }

  @Test
  void aLoopEnds() {
    assertThatThrownBy(() -> resolve("/dnsaddr/loop.test")).hasMessageContaining("too many names");
    assertThat(queries.get()).isLessThanOrEqualTo(32);
  }
}

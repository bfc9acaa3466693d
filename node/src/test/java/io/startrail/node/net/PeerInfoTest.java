package io.startrail.node.net;

import static io.startrail.addresses.Scope.LOOPBACK;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.node.Mutants;
import io.startrail.wire.FieldWriter;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PeerInfoTest {
  private static final Multiaddr V4 = Multiaddr.parse("/ip4/127.0.0.1/tcp/4001");
  private static final PeerInfo INFO =
      new PeerInfo("agent", List.of("/a"), List.of(V4, Multiaddr.parse("/ip6/::1/tcp/1")), V4);

  @Test
  void aPushChangesOnlyWhatItNames() {
    PeerInfo known = PeerInfo.UNKNOWN.updatedBy(INFO.encode(new byte[1]), LOOPBACK);

    assertThat(known.updatedBy(new FieldWriter().text(3, "/b").toBytes(), LOOPBACK))
        .isEqualTo(new PeerInfo("agent", List.of("/b"), INFO.addresses(), V4));
  }

  @Test
  void tcpAddressesComeFirst() {
    String tcp = "047f000001060fa1";
    String peer = "a50303000100";
    List<byte[]> encoded =
        Stream.of(tcp + "dd03", tcp, tcp + peer, tcp + peer + "a202", "0400000000060fa1", "")
            .map(HexFormat.of()::parseHex)
            .toList();

    List<Multiaddr> kept = PeerAddress.decodeAddresses(encoded, LOOPBACK);

    assertThat(kept).hasSize(3).startsWith(V4);
    assertThat(kept).filteredOn(Multiaddr::leadsToTcp).containsExactly(V4);
  }

  @Test
  void manyAddressesOfOneKindLeaveRoomForTheOthers() {
    List<Multiaddr> rare =
        Stream.of("/dns4/a.example/tcp/443/tls/ws", "/dns4/a.example/tcp/443/tls/http")
            .map(Multiaddr::parse)
            .toList();
    Stream<Multiaddr> common =
        IntStream.range(1, 20)
            .boxed()
            .flatMap(port -> Stream.of("/tcp/" + port, "/udp/" + port + "/webrtc-direct"))
            .map(rest -> Multiaddr.parse("/ip4/11.0.0.1" + rest));

    List<Multiaddr> kept =
        PeerAddress.decodeAddresses(
            Stream.concat(common, rare.stream()).map(Multiaddr::toBytes).toList(), Scope.PUBLIC);

    assertThat(kept).hasSize(PeerAddress.MAX_ADDRESSES).containsAll(rare);
    assertThat(kept.toString()).doesNotContain("webrtc");
  }

  @Test
  void aPublicPeerCannotClaimAnAddressOnThisMachine() {
    assertThat(PeerInfo.UNKNOWN.updatedBy(INFO.encode(new byte[1]), Scope.PUBLIC).addresses())
        .isEmpty();
  }

  @Test
  void corruptMessagesFailOnlyAsMalformed() {
    Mutants.feed(PeerInfoFuzzer::fuzzerTestOneInput, 3000, INFO.encode(new byte[1]));
  }
}

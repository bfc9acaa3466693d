package io.startrail.node.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.node.Mutants;
import io.startrail.node.wire.FieldWriter;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PeerInfoTest {
  private static final Multiaddr V4 = Multiaddr.parse("/ip4/127.0.0.1/tcp/4001");
  private static final PeerInfo INFO =
      new PeerInfo("agent", List.of("/a"), List.of(V4, Multiaddr.parse("/ip6/::1/tcp/1")));

  @Test
  void aPushChangesOnlyWhatItNames() {
    PeerInfo known = PeerInfo.UNKNOWN.updatedBy(INFO.encode(new byte[1], V4));

    assertThat(known.updatedBy(new FieldWriter().text(3, "/b").toBytes()))
        .isEqualTo(new PeerInfo("agent", List.of("/b"), INFO.addresses()));
  }

  @Test
  void onlyDirectTcpAddressesAreKept() {
    String tcp = "047f000001060fa1";
    String peer = "a50303000100";
    List<byte[]> encoded =
        Stream.of(tcp, tcp + peer, tcp + "dd03", tcp + peer + "a202", "0400000000060fa1", "")
            .map(HexFormat.of()::parseHex)
            .toList();

    assertThat(Multiaddr.decodeUsable(encoded)).containsExactly(V4, V4);
  }

  @Test
  void corruptMessagesFailOnlyAsMalformed() {
    Mutants.feed(PeerInfoFuzzer::fuzzerTestOneInput, 3000, INFO.encode(new byte[1], V4));
  }
}

package io.startrail.addresses;

import static io.startrail.addresses.DialBacks.Verdict.DIALLABLE;
import static io.startrail.addresses.DialBacks.Verdict.UNDIALLABLE;
import static io.startrail.addresses.DialBacks.Verdict.UNKNOWN;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DialBacksTest {
  private static final String FAILED = "08011a0508641201" + "78";
  private static final String FAILED_SAYS_NABU = "08011a020864";
  private static final String REFUSED = "08011a0508651201" + "78";
  private static final String OK = "08011a020800";

  private final DialBacks dialBacks = new DialBacks(0);
  private final List<Integer> askedAt = new ArrayList<>();
  private int second;

  private void run(int seconds, String... replies) {
    for (int end = second + seconds; second < end; second++) {
      dialBacks.tick(
          SECONDS.toNanos(second),
          most -> {
            askedAt.add(second);
            return Stream.of(replies)
                .map(hex -> CompletableFuture.completedFuture(HexFormat.of().parseHex(hex)))
                .toList();
          });
    }
  }

  @Test
  void wordsProveNothingButTwoFailedDialsDo() {
    run(60, OK, OK, OK);
    run(600, FAILED, REFUSED, "ff");
    run(600, FAILED_SAYS_NABU, FAILED_SAYS_NABU, FAILED_SAYS_NABU);
    assertThat(dialBacks.verdict()).isEqualTo(UNKNOWN);

    run(600, FAILED, OK, FAILED);
    assertThat(dialBacks.verdict()).isEqualTo(UNDIALLABLE);
  }

  @Test
  void aNodeThatIsNoLongerDialledAsksAfterTwoMinutes() {
    dialBacks.onDialledIn(0);
    run(120, FAILED);
    assertThat(askedAt).isEmpty();
    assertThat(dialBacks.verdict()).isEqualTo(DIALLABLE);

    run(2, FAILED);
    assertThat(dialBacks.verdict()).isEqualTo(UNDIALLABLE);
  }

  @Test
  void aConnectionOutweighsTheRoundThatItFallsIn() {
    run(1, FAILED, FAILED);
    dialBacks.onDialledIn(SECONDS.toNanos(second));
    run(10, FAILED, FAILED);

    assertThat(dialBacks.verdict()).isEqualTo(DIALLABLE);
  }

  @Test
  void aProofLapsesWhereNobodyCanBeAsked() {
    dialBacks.onDialledIn(0);
    run(1800);
    assertThat(dialBacks.verdict()).isEqualTo(DIALLABLE);
    run(2);
    assertThat(dialBacks.verdict()).isEqualTo(UNKNOWN);
  }

  @Test
  void roundsBackOffUntilTheAddressesChange() {
    run(1000, FAILED, FAILED);
    dialBacks.onAddressesChanged(SECONDS.toNanos(second));
    run(1, FAILED, FAILED);

    assertThat(askedAt).containsExactly(0, 3, 8, 17, 34, 67, 132, 261, 518, 819, 1000);
  }

  @Test
  void aRequestHasEachPortAtTheAddressThatThePeerSees() {
    List<Multiaddr> own =
        Stream.of(
                "/ip4/127.0.0.1/tcp/1",
                "/ip4/10.0.0.2/tcp/2",
                "/ip4/10.0.0.2/udp/4/quic-v1",
                "/dns4/cache.example.org/tcp/3",
                "/ip4/10.0.0.2/tcp/5/ws",
                "/ip4/10.0.0.3/tcp/2")
            .map(Multiaddr::parse)
            .toList();
    PeerId self = new PeerId(Multihash.of(0, new byte[] {7}));

    assertThat(HexFormat.of().formatHex(AutoNat.request(self, IpText.parse("45.1.0.2"), own)))
        .isEqualTo(
            "080012280a260a03000107"
                + "1208042d010002060003"
                + "1208042d010002060002"
                + "120b042d01000291020004cd03");
  }
}

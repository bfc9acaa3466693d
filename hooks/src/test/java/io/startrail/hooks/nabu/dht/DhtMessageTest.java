package io.startrail.hooks.nabu.dht;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DhtMessageTest {
  private static final PeerId PEER = new PeerId(HashFunction.SHA2_256.hash(new byte[0]));
  private static final List<String> ADDRESSES =
      List.of("/ip4/44.0.0.1/tcp/1", "/ip4/192.168.0.1/tcp/1", "/ip4/127.0.0.1/tcp/1");
  private static final List<Provider> RECORD = List.of(new Provider(PEER, ADDRESSES));
  private static final byte[] WIRE =
      DhtMessage.request(DhtMessage.GET_VALUE, new byte[] {1})
          .withValue(new byte[] {2})
          .withPeers(RECORD, RECORD)
          .encode();

  @Test
  void aSenderSuppliesOnlyAddressesOfItsOwnScopeOrAWiderOne() {
    Map.of(Scope.PUBLIC, 1, Scope.PRIVATE, 2, Scope.LOOPBACK, 3)
        .forEach(
            (sender, kept) -> {
              DhtMessage message = DhtMessage.decode(WIRE, sender);
              Provider expected = new Provider(PEER, ADDRESSES.subList(0, kept));

              assertThat(message.closer()).containsExactly(expected);
              assertThat(message.providers()).containsExactly(expected);
              assertThat(message.value()).containsExactly(2);
            });
  }

  @Test
  void damagedMessagesAreReadOrCalledMalformed() {
    Random random = new Random(1);
    int malformed = 0;
    for (int round = 0; round < 3000; round++) {
      byte[] damaged =
          Arrays.copyOf(WIRE, WIRE.length - random.nextInt(2) * random.nextInt(WIRE.length));
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
      try {
        assertThat(DhtMessage.decode(damaged, Scope.PUBLIC).encode()).isNotEmpty();
      } catch (MalformedException e) {
        malformed++;
      }
    }

    assertThat(malformed).isBetween(1, 2999);
  }
}

package io.startrail.hooks.nabu.dht;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.nabu.net.FakeDns;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SearchTest {
  private final List<Provider> told = new ArrayList<>();
  private final Search search = new Search(new FakeDns(), record(0).peer(), 3, told::add);

  private static Provider record(int number, String... addresses) {
    return new Provider(
        new PeerId(HashFunction.SHA2_256.hash(new byte[] {(byte) number})), List.of(addresses));
  }

  @Test
  void recordsWithoutAnAddressToDialDoNotEndIt() {
    String direct = "/ip4/44.0.0.1/tcp/1";
    search.add(
        Scope.PUBLIC,
        List.of(
            record(0, direct),
            record(1),
            record(2),
            record(3, "/ip4/44.0.0.1/tcp/1/ws"),
            record(4)));
    assertThat(search.result()).isNotDone();

    search.add(Scope.PUBLIC, List.of(record(5, direct), record(2, direct)));
    search.finish();

    assertThat(told).containsExactly(record(5, direct), record(2, direct));
    assertThat(search.result().join())
        .containsExactly(record(5, direct), record(2, direct), record(1));
  }

  @Test
  void aNameIsResolvedWithinItsInformantsScope() {
    search.add(
        Scope.PUBLIC,
        List.of(record(1, "/dns4/private.example/tcp/1"), record(2, "/dns4/public.example/tcp/1")));
    search.add(Scope.PRIVATE, List.of(record(3, "/dns4/private.example/tcp/1")));
    search.finish();

    assertThat(search.result().join())
        .containsExactly(
            record(2, "/ip4/44.0.0.1/tcp/1"), record(3, "/ip4/10.0.0.1/tcp/1"), record(1));
  }
}

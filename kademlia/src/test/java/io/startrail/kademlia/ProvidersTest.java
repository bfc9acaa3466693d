package io.startrail.kademlia;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.SigningKey;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ProvidersTest {
  private static final Multihash SITE_KEY = Multihash.of(0, new byte[32]);

  private final ModelNetwork network = new ModelNetwork(2000, 0.25, 7);
  private final VirtualTime time = network.time;
  private final ModelPeer provider = network.joined();
  private final Multihash key = network.key();

  private List<Contact> find(ModelPeer reader, int limit, Contact... known) {
    return time.await(reader.dhts().findProviders(key, limit, List.of(known), found -> {}));
  }

  private static List<Contact> recordsAt(ModelPeer server, Multihash key) {
    return server.dht().server().providersOf(key.toBytes());
  }

  @Test
  void aProviderIsHandedOverBeforeTheWalkEnds() {
    time.await(provider.dhts().provide(key));
    assertThat(network.closestLive(key.toBytes(), 10))
        .allSatisfy(server -> assertThat(recordsAt(server, key)).containsExactly(provider.self()));

    CompletableFuture<Contact> first = new CompletableFuture<>();
    CompletableFuture<List<Contact>> search =
        network.joined().dhts().findProviders(key, 10, List.of(), first::complete);

    assertThat(time.await(first)).isEqualTo(provider.self());
    assertThat(search).isNotDone();
    assertThat(time.await(search)).containsExactly(provider.self());
  }

  @Test
  void aNodeFindsItselfOnlyInTheRecordsOfOthers() {
    DhtMessage record =
        new DhtMessage(DhtMessage.ADD_PROVIDER, key.toBytes(), List.of(), List.of(provider.self()));
    provider.dht().server().answer(provider.id, record);
    assertThat(time.await(provider.dht().findSelf(key))).isEmpty();

    time.await(provider.dhts().provide(key));

    assertThat(time.await(provider.dht().findSelf(key))).contains(List.of(provider.address));
    assertThat(time.await(provider.dhts().in(DhtNetwork.LAN).findSelf(key))).isEmpty();
  }

  @Test
  void manyRecordsShareAStreamUnlessTheServerReadsOnlyOne() {
    List<Multihash> keys = IntStream.range(0, 600).mapToObj(i -> network.key()).toList();
    time.pass(Duration.ofMinutes(1));
    for (boolean singly : new boolean[] {false, true}) {
      ModelPeer server = network.live().get(singly ? 1 : 0);
      server.readsOneMessageAStream = singly;
      time.await(provider.connect(server.self()));
      time.pass(Duration.ofSeconds(1));
      int before = provider.streamsOpened;

      time.await(provider.dht().provideAt(server.self(), keys));

      assertThat(keys).allSatisfy(each -> assertThat(recordsAt(server, each)).hasSize(1));
      assertThat(provider.streamsOpened - before).isEqualTo(singly ? 602 : 3);
    }
  }

  @Test
  void aPlainNabusReplyIsNoReceipt() {
    ModelPeer nabu = network.live().get(1);
    nabu.readsOneMessageAStream = true;
    nabu.repliesBeforeItsReset = true;
    List<Multihash> keys = List.of(key, network.key(), network.key());

    time.await(provider.dht().provideAt(nabu.self(), keys));

    assertThat(keys).allSatisfy(each -> assertThat(recordsAt(nabu, each)).hasSize(1));
  }

  @Test
  void noRecordIsLostBehindAKeyThatIsNoCid() {
    ModelPeer helia = network.live().get(1);
    helia.readsKeysAsCids = true;
    List<Multihash> keys = List.of(SITE_KEY, key, HashFunction.BLAKE3.hash(new byte[1]));

    time.await(provider.dht().provideAt(helia.self(), keys));

    assertThat(keys).allSatisfy(each -> assertThat(recordsAt(helia, each)).hasSize(1));
  }

  @Test
  void aKeyThatIsNoCidIsFoundAmongServersThatRefuseIt() {
    network.live().forEach(server -> server.readsKeysAsCids = true);
    time.await(provider.dhts().provide(SITE_KEY));
    ModelPeer reader = network.joined();

    assertThat(time.await(reader.dhts().findProviders(SITE_KEY, 1, List.of(), found -> {})))
        .containsExactly(provider.self());
  }

  @Test
  void otherServersGetSuchAKeyBareAndARecordUnderACidCountsForNothingThere() {
    ModelPeer kubo = network.live().get(1);
    time.pass(Duration.ofMinutes(1));
    time.await(provider.connect(kubo.self()));
    time.pass(Duration.ofSeconds(1));
    kubo.resetsLeft = 2;
    assertThatThrownBy(() -> time.await(provider.dht().provideAt(kubo.self(), List.of(SITE_KEY))))
        .hasMessageContaining("did not keep");

    time.await(provider.dht().provideAt(kubo.self(), List.of(SITE_KEY)));

    assertThat(recordsAt(kubo, SITE_KEY)).containsExactly(provider.self());
  }

  @Test
  void aServerThatDidNotTakeTheRecordsIsAFailure() {
    ModelPeer forgetful = network.live().get(1);
    forgetful.readsOneMessageAStream = true;
    forgetful.discardsRecords = true;
    ModelPeer mute = network.live().get(2);
    mute.mute = true;
    ModelPeer dark = network.peer();
    dark.dark = true;

    Map.of(forgetful, "did not keep", mute, "took over 15 s", dark, "no answer")
        .forEach(
            (server, cause) ->
                assertThatThrownBy(
                        () -> time.await(provider.dht().provideAt(server.self(), List.of(key))))
                    .hasMessageContaining(cause));
    assertThat(provider.dht().provideAt(dark.self(), List.of(key))).isCompletedExceptionally();
  }

  @Test
  void providersWithoutAnAddressComeLastAndAreLookedUp() {
    ModelPeer named = network.peer();
    Contact bare = provider.self().withAddresses(List.of());
    Contact byName = named.self().withAddresses(List.of(Multiaddr.parse("/dns4/a.example/tcp/1")));
    ModelPeer reader = network.joined();

    assertThat(find(reader, 5, bare, byName)).containsExactly(named.self(), bare);
    assertThat(find(reader, 1, bare, byName)).containsExactly(named.self());

    time.await(reader.dhts().reach(bare));
    assertThat(reader.connections).contains(provider.id);
  }

  @Test
  void aProviderBehindARelayIsHandedOverOnlyToAHostThatDialsRelays() {
    provider.address = network.newAddress().circuitOf(network.peer().id);
    time.await(provider.dhts().provide(key));
    ModelPeer embedded = network.joined();
    embedded.dialsRelays = true;
    ModelPeer nabu = network.joined();

    assertThat(find(embedded, 1)).containsExactly(provider.self());
    time.await(embedded.dhts().reach(provider.self()));
    assertThat(embedded.connections).contains(provider.id);

    Contact bare = find(nabu, 1).get(0);
    assertThat(bare.addresses()).isEmpty();
    assertThatThrownBy(() -> time.await(nabu.dhts().reach(bare)))
        .hasMessageContaining("it is behind a relay");
  }

  @Test
  void aProviderThatHasMovedIsLookedUpAndItsOldAddressIsLeftAlone() {
    time.await(provider.dhts().provide(key));
    Contact old = provider.self();
    provider.hangUpOnAll();
    provider.address = network.newAddress();
    time.await(provider.dhts().refresh());
    ModelPeer reader = network.joined();
    assertThat(find(reader, 1)).containsExactly(old);

    assertThat(time.timeOf(() -> time.await(reader.dhts().reach(old))))
        .isLessThan(Duration.ofSeconds(5));
    assertThat(reader.connections).contains(provider.id);

    reader.hangUpOnAll();
    reader.dialled.clear();
    time.await(reader.dhts().reach(old));
    assertThat(reader.dialled).containsExactly(provider.address);
  }

  @Test
  void aProviderThatHasGoneIsLookedUpEverMoreRarelyAndOthersComeFirst() {
    ModelPeer gone = network.peer();
    gone.dark = true;
    int lookups = 0;
    for (int attempt = 0; attempt < 60; attempt++) {
      int before = provider.streamsOpened;
      assertThatThrownBy(() -> time.await(provider.dhts().reach(gone.self())))
          .hasMessageContaining("no answer");
      lookups += provider.streamsOpened - before >= Parameters.K ? 1 : 0;
    }

    assertThat(lookups).isBetween(2, 8);
    Contact other = network.peer().self();
    assertThat(find(provider, 1, gone.self(), other)).containsExactly(other);
  }

  @Test
  void aValueIsHandedOverOnceAndBeforeTheWalkEnds() {
    SigningKey signer = SigningKey.generate(network.random);
    byte[] name = signer.name().routingKey();
    Instant expiry = Instant.now().plus(Duration.ofDays(1));
    byte[] record =
        IpnsRecord.sign(signer, ContentPath.of(signer.name()), 1, expiry, Duration.ZERO).toBytes();
    time.await(provider.dhts().putValue(name, record));

    CompletableFuture<byte[]> first = new CompletableFuture<>();
    CompletableFuture<List<byte[]>> search =
        network
            .joined()
            .dhts()
            .getValues(name, value -> assertThat(first.complete(value)).isTrue());

    assertThat(time.await(first)).isEqualTo(record);
    assertThat(search).isNotDone();
    assertThat(time.await(search)).containsExactly(record);
  }

  @Test
  void aLookupOfAValueTellsAMissFromSilence() {
    assertThat(time.await(provider.dht().getValues(key.toBytes()))).isEmpty();
    assertThatThrownBy(() -> time.await(network.peer().dht().getValues(key.toBytes())))
        .hasMessageContaining("no DHT peer answered");
  }
}

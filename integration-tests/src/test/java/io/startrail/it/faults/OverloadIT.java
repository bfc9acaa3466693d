package io.startrail.it.faults;

import static io.startrail.it.harness.Wait.PATIENCE;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Ledger;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.Want;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.HeliaPeer;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Metrics;
import io.startrail.node.Node;
import io.startrail.node.Role;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Peers that ask too much of a host with a 256 MB heap. */
class OverloadIT {
  private static final long FLOOD_KEYS = Long.getLong("it.floodKeys", 1_000_000);
  private static final int KEYS_PER_MESSAGE = 1000;
  private static final int FLOODERS = 4;

  /** Together they want 384 MiB, more than the heap. */
  private static final int STALLED_READERS = 6;

  private static final int LARGE_BLOCKS = 32;
  private static final byte[] HOSTS_OWN = Content.random(0, 5000);

  @RegisterExtension final Lab lab = new Lab();
  private HostBuilder builder;
  private Cid hostsOwn;

  @BeforeEach
  void prepareSmallHost() throws Exception {
    builder = lab.host(HostKind.EMBEDDED).jvmFlags("-Xmx256m", "-XX:+ExitOnOutOfMemoryError");
    hostsOwn = Repos.putInHost(builder.repo(), HOSTS_OWN);
  }

  @Test
  void aCrowdIsCachedDuringAFloodAndBesideStalledReaders() throws Exception {
    List<Want> large = new ArrayList<>();
    while (large.size() < LARGE_BLOCKS) {
      byte[] block = Content.random(-1 - large.size(), Block.MAX_BYTES);
      large.add(Want.block(Repos.putInCache(builder.repo(), block), 1));
    }
    Host host = builder.hardWorking().start();
    Peers peers = Peers.around(host, lab);
    for (int i = 0; i < STALLED_READERS; i++) {
      wantAndStall(host, large);
    }
    int stalledWants = STALLED_READERS * LARGE_BLOCKS;
    host.agent().awaitMetric("startrail_lookups_total", "hit", hits -> hits >= stalledWants);

    long start = System.nanoTime();
    Future<?> flood = flood(host);
    int shared = 0;
    do {
      peers.share(Content.random(++shared, 50_000));
      assertAnswers(peers.first());
    } while (!flood.isDone() && shared < 100);
    flood.get();
    await("every key to be counted or dropped").until(() -> keysSeen(host) > FLOOD_KEYS);
    long floodMillis = (System.nanoTime() - start) / 1_000_000;
    peers.share(Content.random(++shared, 50_000));
    assertAnswers(peers.first());

    Metrics metrics = host.agent().metrics();
    long counted = metrics.get("startrail_requests_total", "bitswap");
    long dropped = metrics.get("startrail_drops_total", "inbox_full");
    System.out.printf(
        "%d keys in %d ms: %d requests counted, %d drops, %d blocks cached, %d MB of live heap%n",
        FLOOD_KEYS,
        floodMillis,
        counted,
        dropped,
        shared,
        Resources.of(host, lab).heapBytes() / 1_000_000);
    assertThat(metrics.get("startrail_fetches_total", "stored")).isEqualTo(shared);
    // Behind the flood an answer may come too late, and the crowd's fetch is then repeated.
    assertThat(metrics.get("startrail_fetches_total") + metrics.get("startrail_queued_fetches"))
        .as("fetches, which the flood's keys must not cause")
        .isLessThan(5L * shared);
    assertThat(metrics.get("startrail_served_blocks_total") - 2L * shared)
        .as("blocks that the stalled readers took")
        .isLessThan(stalledWants / 2);
  }

  @Test
  void wantlistsAndMessagesPastTheLimitsAreRefused() throws Exception {
    Host host = builder.start();
    Node sender = Peers.reader(host, lab);

    send(sender, host, oneOffWants(0, Message.MAX_ITEMS + 1));
    host.agent().awaitMetric("startrail_drops_total", "unreadable_message", drops -> drops == 1);
    assertThat(host.metric("startrail_requests_total")).isZero();

    send(sender, host, oneOffWants(0, 4 * Ledger.WANTS_PER_PEER));
    host.agent().awaitMetric("startrail_waiting_wants", wants -> wants == Ledger.WANTS_PER_PEER);

    // Only the length is sent, so the refusal cannot have waited for the body.
    HeliaPeer helia = lab.helia(HeliaPeer.Role.CLIENT);
    byte[] oneByteTooLong = {(byte) 0x81, (byte) 0x80, (byte) 0x80, 0x02};
    byte[] twoGibibytes = {(byte) 0x80, (byte) 0x80, (byte) 0x80, (byte) 0x80, 0x08};
    assertThat(helia.sendRaw(host.address(), oneByteTooLong)).isEqualTo("reset");
    assertThat(helia.sendRaw(host.address(), twoGibibytes)).isEqualTo("reset");

    Peers peers = Peers.around(host, lab);
    peers.share(Content.random(1, 50_000));
    assertAnswers(peers.first());
    assertThat(host.metric("startrail_waiting_wants")).isLessThan(2 * Ledger.WANTS_PER_PEER);
  }

  private static long keysSeen(Host host) throws Exception {
    return host.metric("startrail_requests_total", "bitswap")
        + host.metric("startrail_drops_total", "inbox_full");
  }

  private void assertAnswers(Node reader) {
    assertThat(reader.get(hostsOwn, PATIENCE).join()).isEqualTo(HOSTS_OWN);
  }

  /** The reader's only thread blocks, so its connection stays open and is never read again. */
  private void wantAndStall(Host host, List<Want> wants) throws Exception {
    EventLoopGroup loop = new NioEventLoopGroup(1);
    lab.afterTest(() -> loop.shutdownGracefully(0, 0, TimeUnit.SECONDS).await());
    Node reader = Peers.connect(Node.builder().role(Role.LIGHT).eventLoops(loop), host, lab);
    CompletableFuture<Void> testOver = new CompletableFuture<>();
    lab.afterTest(() -> testOver.complete(null));
    send(reader, host, Message.ofWants(wants));
    loop.execute(testOver::join);
  }

  /** As fast as the host will read. Each key is sent once, by one of several peers. */
  private Future<?> flood(Host host) throws Exception {
    List<Node> flooders = new ArrayList<>();
    while (flooders.size() < FLOODERS) {
      flooders.add(Peers.reader(host, lab));
    }
    ExecutorService thread = Executors.newSingleThreadExecutor();
    lab.afterTest(thread::shutdownNow);
    return thread.submit(
        () -> {
          for (long sent = 0; sent < FLOOD_KEYS; sent += KEYS_PER_MESSAGE) {
            Node flooder = flooders.get((int) (sent / KEYS_PER_MESSAGE % FLOODERS));
            send(flooder, host, oneOffWants(sent, KEYS_PER_MESSAGE));
          }
          return null;
        });
  }

  private static Message oneOffWants(long first, int count) {
    return Message.ofWants(
        LongStream.range(first, first + count)
            .mapToObj(seed -> Cid.v1(Cid.RAW, Multihash.of(0x12, Content.random(seed, 32))))
            .map(cid -> new Want(cid, Want.Type.BLOCK, 1, false, false))
            .toList());
  }

  private static void send(Node sender, Host host, Message message) throws Exception {
    sender
        .switchboard()
        .sendBitswap(host.id().toBytes(), message.encode())
        .get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
  }
}

package io.startrail.it.faults;

import static io.startrail.it.harness.Wait.PATIENCE;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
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
  private static final int CROWD_BLOCKS = 10;
  private static final int CROWD_BLOCK_BYTES = 50_000;
  private static final long CROWD_BYTES = (long) CROWD_BLOCKS * CROWD_BLOCK_BYTES;
  private static final long HEAP_BYTES = 256 << 20;
  private static final byte[] HOSTS_OWN = Content.random(0, 5000);

  @RegisterExtension final Lab lab = new Lab();
  private HostBuilder builder;
  private Cid hostsOwn;

  @BeforeEach
  void prepareSmallHost() throws Exception {
    builder =
        lab.host(HostKind.EMBEDDED).jvmFlags("-Xmx" + HEAP_BYTES, "-XX:+ExitOnOutOfMemoryError");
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

    // The flood goes on until the crowd has been served, so the crowd cannot just outwait it.
    CompletableFuture<Void> crowdServed = new CompletableFuture<>();
    Future<Long> flood = flood(host, crowdServed);
    await("the flood is under way").until(() -> keysSeen(host) > FLOOD_KEYS / 10);
    for (int seed = 1; seed <= CROWD_BLOCKS; seed++) {
      peers.share(Content.random(seed, CROWD_BLOCK_BYTES));
      assertAnswers(peers.first());
    }
    crowdServed.complete(null);
    long floodKeys = flood.get();
    await("every key is counted or dropped").until(() -> keysSeen(host) > floodKeys);
    host.agent().awaitMetric("startrail_served_bytes_total", served -> served >= 2 * CROWD_BYTES);

    Metrics metrics = host.agent().metrics();
    long liveHeap = Resources.of(host, lab).heapBytes();
    System.out.printf(
        "%d keys: %d requests counted, %d drops, %d MB of live heap%n",
        floodKeys,
        metrics.get("startrail_requests_total", "bitswap"),
        metrics.get("startrail_drops_total", "inbox_full"),
        liveHeap / 1_000_000);
    assertThat(liveHeap)
        .as("the live heap, most of which must be left to the host")
        .isLessThan(HEAP_BYTES / 3);
    assertOnlyTheCrowdsBlocksWereFetched(metrics);
    assertThat(metrics.get("startrail_served_bytes_total"))
        .as("served bytes: a copy for each of two readers, a few repeats, and no large block")
        .isLessThan(3 * CROWD_BYTES);
    Cid wantedByStalled = large.get(0).cid();
    assertThat(Cid.ofRaw(peers.second().get(wantedByStalled, PATIENCE).join()))
        .as("a large block for a reader that does read")
        .isEqualTo(wantedByStalled);
  }

  @Test
  void wantlistsAndMessagesPastTheLimitsAreRefused() throws Exception {
    Host host = builder.start();

    send(Peers.reader(host, lab), host, oneOffWants(0, Message.MAX_ITEMS + 1));
    host.agent().awaitMetric("startrail_drops_total", "unreadable_message", drops -> drops == 1);
    assertThat(host.metric("startrail_requests_total")).isZero();

    // From another peer, since the host resets the first one's stream, and a message that crossed
    // that reset would be lost.
    send(Peers.reader(host, lab), host, oneOffWants(0, 4 * Ledger.WANTS_PER_PEER));
    host.agent().awaitMetric("startrail_waiting_wants", wants -> wants == Ledger.WANTS_PER_PEER);

    // Only the length is sent, so the refusal cannot have waited for the body.
    HeliaPeer helia = lab.helia(HeliaPeer.Role.CLIENT);
    byte[] oneByteTooLong = {(byte) 0x81, (byte) 0x80, (byte) 0x80, 0x02};
    byte[] twoGibibytes = {(byte) 0x80, (byte) 0x80, (byte) 0x80, (byte) 0x80, 0x08};
    assertThat(helia.sendRaw(host.address(), oneByteTooLong)).isEqualTo("reset");
    assertThat(helia.sendRaw(host.address(), twoGibibytes)).isEqualTo("reset");

    Peers peers = Peers.around(host, lab);
    peers.share(Content.random(1, CROWD_BLOCK_BYTES));
    assertAnswers(peers.first());
    assertThat(host.metric("startrail_waiting_wants"))
        .as("open wants: the sender's limit, and at most the three that the readers made")
        .isLessThanOrEqualTo(Ledger.WANTS_PER_PEER + 3);
  }

  private static void assertOnlyTheCrowdsBlocksWereFetched(Metrics metrics) {
    assertThat(metrics.get("startrail_fetches_total", "stored")).isEqualTo(CROWD_BLOCKS);
    assertThat(metrics.get("startrail_fetched_bytes_total")).isEqualTo(CROWD_BYTES);
    // A fetch whose answer is dropped behind the flood is repeated.
    assertThat(metrics.get("startrail_fetches_total")).isLessThanOrEqualTo(3L * CROWD_BLOCKS);
    assertThat(metrics.get("startrail_queued_fetches")).isZero();
    assertThat(metrics.get("startrail_skipped_fetches_total", "peer_limit"))
        .as("keys of the flood that only the quota kept from being fetched")
        .isZero();
  }

  private static long keysSeen(Host host) throws Exception {
    return host.metric("startrail_requests_total", "bitswap")
        + host.metric("startrail_drops_total", "inbox_full");
  }

  private void assertAnswers(Node reader) {
    assertThat(reader.get(hostsOwn, PATIENCE).join()).isEqualTo(HOSTS_OWN);
  }

  /**
   * The reader's only thread blocks as soon as its wants have left, before it can read any reply.
   * Its connection stays open.
   */
  private void wantAndStall(Host host, List<Want> wants) throws Exception {
    EventLoopGroup loop = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
    lab.afterTest(() -> loop.shutdownGracefully(0, 0, TimeUnit.SECONDS).await());
    Node reader = Peers.connect(Node.builder().role(Role.LIGHT).eventLoops(loop), host, lab);
    CompletableFuture<Void> testOver = new CompletableFuture<>();
    lab.afterTest(() -> testOver.complete(null));
    byte[] frame = Message.ofWants(wants).encode();
    loop.execute(
        () -> {
          var unused =
              reader
                  .switchboard()
                  .sendBitswap(host.id().toBytes(), frame)
                  .thenRunAsync(testOver::join, loop);
        });
  }

  /**
   * Sends keys as fast as the host will read, each once, from several peers. It stops when it has
   * sent enough and the other future is done, and gives their number.
   */
  private Future<Long> flood(Host host, Future<?> atLeastUntil) throws Exception {
    List<Node> flooders = new ArrayList<>();
    while (flooders.size() < FLOODERS) {
      flooders.add(Peers.reader(host, lab));
    }
    ExecutorService thread = Executors.newSingleThreadExecutor();
    lab.afterTest(thread::shutdownNow);
    return thread.submit(
        () -> {
          long sent = 0;
          for (; sent < FLOOD_KEYS || !atLeastUntil.isDone(); sent += KEYS_PER_MESSAGE) {
            Node flooder = flooders.get((int) (sent / KEYS_PER_MESSAGE % FLOODERS));
            send(flooder, host, oneOffWants(sent, KEYS_PER_MESSAGE));
          }
          return sent;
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

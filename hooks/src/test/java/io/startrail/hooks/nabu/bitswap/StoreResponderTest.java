package io.startrail.hooks.nabu.bitswap;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.port.Tap;
import io.startrail.hooks.nabu.api.Memory;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StoreResponderTest {
  private final Map<Cid, byte[]> blocks = new HashMap<>();
  private final List<Cid> reads = new ArrayList<>();
  private final Set<Cid> guarded = new HashSet<>();
  private final Set<Cid> denied = new HashSet<>();
  private final Memory memory = new Memory();
  private final ResponderMemory responderMemory = new ResponderMemory(memory);

  private final Tap tap =
      new Tap() {
        @Override
        public boolean denies(Cid cid) {
          return denied.contains(cid);
        }
      };

  private final StoreResponder.Store store =
      new StoreResponder.Store() {
        @Override
        public CompletableFuture<List<Cid>> held(List<Cid> cids) {
          return CompletableFuture.completedFuture(
              cids.stream().filter(blocks::containsKey).toList());
        }

        @Override
        public CompletableFuture<byte[]> read(Cid cid) {
          reads.add(cid);
          return CompletableFuture.completedFuture(blocks.get(cid));
        }
      };

  private final class Peer implements StoreResponder.Reader {
    final StoreResponder responder = new StoreResponder(store, this, responderMemory);
    final List<Message> received = new ArrayList<>();
    CompletableFuture<Void> sends = CompletableFuture.completedFuture(null);

    @Override
    public CompletableFuture<Boolean> mayRead(Cid cid) {
      return CompletableFuture.completedFuture(!guarded.contains(cid));
    }

    @Override
    public CompletableFuture<Void> send(Message message) {
      received.add(message);
      return sends;
    }

    void says(Want... wants) {
      responder.offer(List.of(wants), false, tap);
    }
  }

  StoreResponderTest() {
    memory.resize(100_000);
  }

  private Cid put(int size, long codec) {
    Cid cid = Cid.v1(codec, HashFunction.SHA2_256.hash(new byte[size]));
    blocks.put(cid, new byte[size]);
    return cid;
  }

  @Test
  void whatThePeerMayNotReadLooksAbsent() {
    Cid open = put(1, Cid.RAW);
    Cid secret = put(2, Cid.DAG_PB);
    Cid listed = put(3, Cid.RAW);
    guarded.add(secret);
    denied.add(listed);
    List<Cid> refused =
        List.of(secret, Cid.v0(secret.multihash()), Cid.v1(Cid.RAW, secret.multihash()), listed);
    Peer peer = new Peer();

    peer.says(Want.have(open, 1));
    for (Cid cid : refused) {
      peer.says(Want.have(cid, 1));
      peer.says(Want.block(cid, 1));
    }

    assertThat(reads).isEmpty();
    assertThat(peer.received.stream().flatMap(message -> message.presences().stream()))
        .hasSize(1 + 2 * refused.size())
        .filteredOn(Presence::have)
        .containsExactly(new Presence(open, true));
  }

  @Test
  void aVersionZeroCidFindsItsBlockAndIsAnsweredAsAsked() {
    Cid old = Cid.v0(put(5, Cid.DAG_PB).multihash());
    Peer peer = new Peer();

    peer.says(Want.block(old, 1));

    assertThat(peer.received)
        .containsExactly(Message.ofBlocks(List.of(Block.of(old, new byte[5]))));
  }

  @Test
  void aBlockIsReadOnlyWhenTheLastHasLeftAndNotOnceCancelled() {
    List<Cid> cids = List.of(put(1, Cid.RAW), put(2, Cid.RAW), put(3, Cid.RAW));
    Peer peer = new Peer();
    peer.sends = new CompletableFuture<>();

    peer.says(cids.stream().map(cid -> Want.block(cid, 1)).toArray(Want[]::new));
    assertThat(reads).containsExactly(cids.get(0));
    peer.says(Want.cancel(cids.get(1)));
    peer.sends.complete(null);

    assertThat(reads).containsExactly(cids.get(0), cids.get(2));
  }

  @Test
  void peersWaitForMemoryAndAFailedSendFreesIt() {
    Cid large = put(60_000, Cid.RAW);
    Peer stalled = new Peer();
    Peer other = new Peer();
    stalled.sends = new CompletableFuture<>();

    stalled.says(Want.block(large, 1), Want.block(put(1, Cid.RAW), 1));
    other.says(Want.block(large, 1));
    assertThat(other.received).isEmpty();
    stalled.sends.completeExceptionally(new IOException());

    assertThat(other.received).hasSize(1);
    assertThat(stalled.received).hasSize(1);
  }

  @Test
  void waitingWantsAreBoundedByMemoryAndGiveItBack() {
    Want[] wants =
        IntStream.range(0, 500).mapToObj(i -> Want.block(put(i, Cid.RAW), 1)).toArray(Want[]::new);
    Peer peer = new Peer();

    peer.says(wants);
    assertThat(peer.received).hasSize(126);
    peer.says(wants);
    assertThat(peer.received).hasSize(2 * 126);
  }
}

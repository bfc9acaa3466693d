package io.startrail.agent;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.announce.QuietHost;
import io.startrail.cache.port.Provider;
import io.startrail.cache.port.Reach;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** A node with no blocks, and with the peers and the reach that a test gives it. */
public final class FakeHost extends QuietHost {
  public final Map<PeerId, InetAddress> peers = new ConcurrentHashMap<>();
  public final List<Provider> dialled = new ArrayList<>();
  public CompletableFuture<Void> dialOutcome = completedFuture(null);
  Reach reach;
  private final boolean speaksBitswap;

  public FakeHost(boolean speaksBitswap) {
    super("the node");
    this.speaksBitswap = speaksBitswap;
  }

  public static PeerId peer(int number) {
    return new PeerId(Cid.ofRaw(new byte[number]).multihash());
  }

  @Override
  public PeerId self() {
    return peer(0);
  }

  @Override
  public boolean speaksBitswap() {
    return speaksBitswap;
  }

  @Override
  public Reach reach() {
    return reach;
  }

  @Override
  public List<PeerId> connectedPeers() {
    return List.copyOf(peers.keySet());
  }

  @Override
  public InetAddress addressOf(PeerId peer) {
    return peers.get(peer);
  }

  @Override
  public CompletableFuture<Void> connect(Provider provider) {
    dialled.add(provider);
    return dialOutcome;
  }
}

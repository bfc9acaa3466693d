package io.startrail.cache;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;

/** Peers that exchange encoded messages in virtual time, on the test's own thread. */
public final class Network {
  public abstract static class Member {
    public final Network network;
    public final PeerId id;
    public final Set<Member> links = new LinkedHashSet<>();
    public List<String> addresses = List.of("/ip4/192.0.2.1/tcp/4001");
    public int region;
    public boolean listens = true;
    public boolean dropsDials;

    public Member(Network network, String name) {
      this.network = network;
      this.id = new PeerId(HashFunction.SHA2_256.hash(name.getBytes(StandardCharsets.UTF_8)));
      network.members.put(id, this);
    }

    public abstract void receive(Member from, Message message);

    public void link(Member... others) {
      for (Member other : others) {
        links.add(other);
        other.links.add(this);
      }
    }

    public void send(Member to, Message message) {
      byte[] wire = message.encode();
      network.after(
          Duration.ofMillis(region == to.region ? 10 : 150),
          () -> {
            if (links.contains(to)) {
              to.receive(this, Message.decode(wire));
            }
          });
    }
  }

  private record Due(long time, long serial, Runnable action) {}

  private static final long STEP = Duration.ofMillis(5).toNanos();

  public final Map<PeerId, Member> members = new HashMap<>();
  public final Map<Multihash, List<Member>> providers = new HashMap<>();
  public final FakeWeb web = new FakeWeb(this::after);
  public final List<CacheNode> caches = new ArrayList<>();
  private final PriorityQueue<Due> agenda =
      new PriorityQueue<>(Comparator.comparingLong(Due::time).thenComparingLong(Due::serial));
  private long serial;
  public long now;

  public void after(Duration delay, Runnable action) {
    agenda.add(new Due(now + delay.toNanos(), serial++, action));
  }

  public void run(double seconds) {
    for (long end = now + (long) (seconds * 1e9); now < end; now += STEP) {
      while (!agenda.isEmpty() && agenda.peek().time() <= now) {
        agenda.remove().action().run();
      }
      caches.forEach(CacheNode::work);
    }
  }

  public void skip(Duration time) {
    now += time.toNanos();
  }
}

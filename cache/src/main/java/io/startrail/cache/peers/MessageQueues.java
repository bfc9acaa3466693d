package io.startrail.cache.peers;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** Collects wants, cancels and presences, and sends each peer one message per turn of the loop. */
public final class MessageQueues {
  /** Nabu v0.8.1 bans the sender of more want-blocks than this for blocks that it lacks. */
  private static final int WANT_BLOCKS_PER_MESSAGE = 10;

  private static final int ITEMS_PER_PEER = 2048;
  private static final int ITEMS = 65_536;
  private static final int SENDS_PER_PEER = 4;
  private static final long SEND_TIMEOUT = TimeUnit.SECONDS.toNanos(60);

  private static final class Queue {
    final Map<Cid, Want> wants = new LinkedHashMap<>();
    final Map<Cid, Presence> presences = new LinkedHashMap<>();
    int sends;

    int size() {
      return wants.size() + presences.size();
    }
  }

  private final Loop loop;
  private final Host host;
  private final LiveSettings settings;
  private final Stats stats;
  private final Map<PeerId, Queue> queues = new HashMap<>();
  private final Set<PeerId> changed = new LinkedHashSet<>();

  /** Items in queues and in sends that have not finished. */
  private int items;

  public MessageQueues(Loop loop, Host host, LiveSettings settings, Stats stats) {
    this.loop = loop;
    this.host = host;
    this.settings = settings;
    this.stats = stats;
  }

  /** Replaces any entry for the same CID that has not left yet. */
  public void send(PeerId peer, Want want) {
    add(peer, queue -> queue.wants, want.cid(), want);
  }

  public void send(PeerId peer, Presence presence) {
    add(peer, queue -> queue.presences, presence.cid(), presence);
  }

  public void flush() {
    for (PeerId peer : changed) {
      Queue queue = queues.get(peer);
      while (queue != null && queue.size() > 0 && queue.sends < SENDS_PER_PEER) {
        dispatch(peer, queue);
      }
      if (queue != null && queue.sends == 0) {
        queues.remove(peer);
      }
    }
    changed.clear();
  }

  private <T> void add(PeerId peer, Function<Queue, Map<Cid, T>> part, Cid cid, T item) {
    Queue queue = queues.computeIfAbsent(peer, unused -> new Queue());
    changed.add(peer);
    if (queue.size() >= ITEMS_PER_PEER || items >= settings.tableSize(ITEMS)) {
      stats.count(Event.DROPPED_REPLY);
    } else if (part.apply(queue).put(cid, item) == null) {
      items++;
    }
  }

  private void dispatch(PeerId peer, Queue queue) {
    List<Want> wants = new ArrayList<>();
    int wantBlocks = 0;
    Iterator<Want> pending = queue.wants.values().iterator();
    while (pending.hasNext() && wantBlocks < WANT_BLOCKS_PER_MESSAGE) {
      Want want = pending.next();
      pending.remove();
      wants.add(want);
      wantBlocks += want.type() == Want.Type.BLOCK ? 1 : 0;
    }
    Message message = new Message(wants, false, List.of(), List.copyOf(queue.presences.values()));
    int sent = wants.size() + queue.presences.size();
    queue.presences.clear();
    queue.sends++;
    loop.call(
        () -> host.send(peer, message),
        SEND_TIMEOUT,
        (unused, failure) -> {
          queue.sends--;
          items -= sent;
          changed.add(peer);
        });
  }
}

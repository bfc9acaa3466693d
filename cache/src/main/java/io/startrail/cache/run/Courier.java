package io.startrail.cache.run;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.report.Event;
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

/** Gathers a turn's wants, cancels and presences into one message per peer. */
public final class Courier {
  /** Nabu v0.8.1 bans the sender of more want-blocks than this for blocks that it lacks. */
  private static final int WANT_BLOCKS_PER_MESSAGE = 10;

  private static final int ITEMS_PER_PEER = 2048;
  private static final int ITEMS = 65_536;
  private static final int SENDS_PER_PEER = 4;
  private static final long SEND_TIMEOUT = TimeUnit.SECONDS.toNanos(60);

  private static final class Bag {
    final Map<Cid, Want> wants = new LinkedHashMap<>();
    final Map<Cid, Presence> presences = new LinkedHashMap<>();
    int sends;

    int size() {
      return wants.size() + presences.size();
    }
  }

  private final Context context;
  private final Map<PeerId, Bag> bags = new HashMap<>();
  private final Set<PeerId> changed = new LinkedHashSet<>();

  /** Items in bags and in sends that have not finished. */
  private int items;

  public Courier(Context context) {
    this.context = context;
  }

  /** Replaces any entry for the same CID that has not left yet. */
  public void send(PeerId peer, Want want) {
    add(peer, bag -> bag.wants, want.cid(), want);
  }

  public void send(PeerId peer, Presence presence) {
    add(peer, bag -> bag.presences, presence.cid(), presence);
  }

  public void flush() {
    for (PeerId peer : changed) {
      Bag bag = bags.get(peer);
      while (bag != null && bag.size() > 0 && bag.sends < SENDS_PER_PEER) {
        dispatch(peer, bag);
      }
      if (bag != null && bag.sends == 0) {
        bags.remove(peer);
      }
    }
    changed.clear();
  }

  private <T> void add(PeerId peer, Function<Bag, Map<Cid, T>> pocket, Cid cid, T item) {
    Bag bag = bags.computeIfAbsent(peer, unused -> new Bag());
    changed.add(peer);
    if (bag.size() >= ITEMS_PER_PEER || items >= ITEMS) {
      context.stats.count(Event.DROPPED_REPLY);
    } else if (pocket.apply(bag).put(cid, item) == null) {
      items++;
    }
  }

  private void dispatch(PeerId peer, Bag bag) {
    List<Want> wants = new ArrayList<>();
    int wantBlocks = 0;
    Iterator<Want> pending = bag.wants.values().iterator();
    while (pending.hasNext() && wantBlocks < WANT_BLOCKS_PER_MESSAGE) {
      Want want = pending.next();
      pending.remove();
      wants.add(want);
      wantBlocks += want.type() == Want.Type.BLOCK ? 1 : 0;
    }
    Message message = new Message(wants, false, List.of(), List.copyOf(bag.presences.values()));
    int sent = wants.size() + bag.presences.size();
    bag.presences.clear();
    bag.sends++;
    context.loop.call(
        () -> context.host.send(peer, message),
        SEND_TIMEOUT,
        (unused, failure) -> {
          bag.sends--;
          items -= sent;
          changed.add(peer);
        });
  }
}

package io.startrail.cache.site;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.site.share.Gossip;
import io.startrail.cache.site.share.RecordGroup;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BinaryOperator;

/** Keeps a {@link RecordGroup} for each IPNS name, however many sites lead through it. */
final class RecordSharing {
  private final SiteFactory factory;
  private final BiConsumer<Name.Key, IpnsRecord> onRecord;
  private final Map<Name.Key, RecordGroup> groups = new HashMap<>();

  RecordSharing(SiteFactory factory, BiConsumer<Name.Key, IpnsRecord> onRecord) {
    this.factory = factory;
    this.onRecord = onRecord;
  }

  void tick(List<Site> sites) {
    Set<ContentPath> followed = new HashSet<>();
    Set<Name.Key> keys = new HashSet<>();
    Map<Name.Key, IpnsRecord> newest = new HashMap<>();
    for (Site site : sites) {
      if (site.isOnline()) {
        followed.add(site.name());
        site.keys().forEach(keys::add);
        site.ipnsRecords()
            .forEach(
                (key, record) ->
                    newest.merge(key, record, BinaryOperator.maxBy(IpnsRecord.OLDEST_FIRST)));
      }
    }
    groups.keySet().retainAll(keys);
    for (Name.Key key : keys) {
      groups
          .computeIfAbsent(key, this::newGroup)
          .tick(newest.get(key), followed.contains(ContentPath.of(key)));
    }
  }

  void onGossip(PeerId peer, Gossip gossip) {
    groups.values().forEach(group -> group.onGossip(peer, gossip));
  }

  void onDisconnect(PeerId peer) {
    groups.values().forEach(group -> group.onDisconnect(peer));
  }

  private RecordGroup newGroup(Name.Key key) {
    return factory.newRecordGroup(key, record -> onRecord.accept(key, record));
  }
}

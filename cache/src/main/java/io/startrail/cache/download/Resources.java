package io.startrail.cache.download;

import io.startrail.cache.admit.Admission;
import io.startrail.cache.peers.MessageQueues;
import io.startrail.cache.peers.Peers;
import io.startrail.cache.peers.ProviderSearch;
import io.startrail.cache.peers.Redialler;
import io.startrail.cache.run.Context;
import io.startrail.cache.store.Store;
import io.startrail.cache.wants.OpenWants;
import io.startrail.cache.wants.RecentAskers;

/** The parts of a cache that its downloads use. */
public record Resources(
    Context context,
    Store store,
    Admission admission,
    Peers peers,
    Redialler redialler,
    MessageQueues queues,
    OpenWants wants,
    RecentAskers askers,
    Expectations expectations,
    Slots slots,
    ProviderSearch.Capacity searches) {}

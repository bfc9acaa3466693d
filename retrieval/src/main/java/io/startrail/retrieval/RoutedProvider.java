package io.startrail.retrieval;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import io.startrail.retrieval.client.ScopedUrl;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A provider that a delegated router has named, with only the addresses that the router may give.
 *
 * @param addresses where to dial it for Bitswap. They have no names left to resolve
 * @param mayBeDialled false if it speaks only HTTP. One with no address can still be looked up
 */
public record RoutedProvider(
    PeerId peer, List<Multiaddr> addresses, boolean mayBeDialled, @Nullable ScopedUrl gateway) {}

package io.startrail.hooks.nabu;

import io.startrail.cache.port.Tap;
import io.startrail.hooks.weave.HostApi;

/** Shows GET_PROVIDERS to the cache, and has Nabu name itself for a cached block. */
final class DhtHook {
  private final HostApi api;
  private final Names names;
  private final OwnRecord own;
  private final Tap tap;

  DhtHook(HostApi api, Names names, OwnRecord own, Tap tap) {
    this.api = api;
    this.names = names;
    this.own = own;
    this.tap = tap;
  }

  /** Returns the request for Nabu to handle. */
  Object apply(Object request, Object peer) {
    if (api.call(Nabu.DHT_MESSAGE_TYPE, request) != DhtWire.GET_PROVIDERS || !tap.listening()) {
      return request;
    }
    byte[] key = api.call(Nabu.BYTE_STRING_BYTES, api.call(Nabu.DHT_MESSAGE_KEY, request));
    tap.onGetProviders(names.peer(peer), key);
    if (!tap.provides(key)) {
      return request;
    }
    // Nabu builds its reply on top of the request, so a provider named there goes back with it.
    return api.call(
        Nabu.DHT_MESSAGE_OF,
        DhtWire.withProvider(api.call(Nabu.SERIALIZE, request), own.forReplies()));
  }
}

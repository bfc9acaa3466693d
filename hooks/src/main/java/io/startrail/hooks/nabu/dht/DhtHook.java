package io.startrail.hooks.nabu.dht;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Tap;
import io.startrail.hooks.nabu.api.Converter;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.nabu.identify.NabuAddresses;
import io.startrail.hooks.nabu.net.OpenConnections;
import io.startrail.hooks.nabu.net.StreamEnds;
import io.startrail.hooks.weave.HostApi;
import io.startrail.kademlia.DhtMessage;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/** The handlers of the DHT hooks. Each returns what Nabu gets in place of one argument. */
public final class DhtHook {
  private final HostApi api;
  private final Converter converter;
  private final DhtReplies replies;
  private final OpenConnections connections;
  private final StreamEnds ends;
  private final NabuAddresses own;
  private final Tap tap;

  public DhtHook(
      HostApi api,
      Converter converter,
      DhtReplies replies,
      OpenConnections connections,
      StreamEnds ends,
      NabuAddresses own,
      Tap tap) {
    this.api = api;
    this.converter = converter;
    this.replies = replies;
    this.connections = connections;
    this.ends = ends;
    this.own = own;
    this.tap = tap;
  }

  /** Shows a lookup to the cache, and returns it with the peers that the reply should name. */
  public Object onRequest(Object request, Object stream) {
    if (!tap.listening()) {
      return request;
    }
    int type = api.call(Nabu.DHT_MESSAGE_TYPE, request);
    if (type != DhtMessage.GET_PROVIDERS && type != DhtMessage.FIND_NODE) {
      return request;
    }
    Object withPeers =
        withPeers(request, type, converter.peer(api.call(Libp2p.STREAM_PEER, stream)));
    // A relayed lookup counts too, but a longer reply could use up its connection.
    return connections.isDirect(stream) ? withPeers : request;
  }

  /** Strips a CID to its multihash. Nabu would walk toward the whole CID, where no reader looks. */
  public Object keyToProvide(Object key) {
    return tap.caching() ? api.call(Nabu.BARE_MULTIHASH, key) : key;
  }

  /** Puts the addresses that the operator has configured into Nabu's provider record. */
  public Object recordToProvide(Object record) {
    if (!own.areConfigured()) {
      return record;
    }
    List<Object> addresses = converter.nabuAddresses(own.announced());
    return api.call(Nabu.RECORD_OF, api.call(Nabu.RECORD_PEER, record), addresses);
  }

  // Nabu builds its reply on top of the request, so a peer named there goes back with it.
  private Object withPeers(Object request, int type, PeerId asker) {
    byte[] key = api.call(Nabu.BYTE_STRING_BYTES, api.call(Nabu.DHT_MESSAGE_KEY, request));
    byte[] withPeers = replies.requestWithPeers(asker, type, key);
    return withPeers == null ? request : api.call(Nabu.DHT_MESSAGE_OF, withPeers);
  }

  /**
   * Wraps the stream so that it stays open after the reply. Nabu resets a stream as soon as it has
   * written the reply. Kubo discards what it has not yet read of a stream that is reset, and drops
   * from its routing table a peer that fails twice.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The host gets it.
  public Object keptOpen(Object request, Object stream) {
    if (!tap.listening() || !connections.isDirect(stream)) {
      return stream;
    }
    boolean expectsReply = api.call(Nabu.DHT_MESSAGE_TYPE, request) != DhtMessage.ADD_PROVIDER;
    AtomicBoolean served = new AtomicBoolean(!expectsReply);
    return api.intercept(
        Libp2p.STREAM,
        stream,
        Map.of(
            Libp2p.STREAM_WRITE,
            reply -> {
              served.set(true);
              return api.call(Libp2p.STREAM_WRITE, stream, reply[0]);
            },
            Libp2p.CLOSE,
            none -> {
              if (!served.get()) {
                return api.call(Libp2p.CLOSE, stream);
              }
              if (ends.resetWhenIdle(stream)) {
                ends.whenPeerCloses(stream, () -> ends.closeWrite(stream));
              }
              return api.call(Libp2p.CLOSED, stream);
            }));
  }
}

package io.startrail.hooks.nabu.dht;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.hooks.nabu.net.Link;
import io.startrail.hooks.nabu.net.Peers;
import io.startrail.hooks.nabu.net.Streams;
import io.startrail.kademlia.DhtMessage;
import io.startrail.kademlia.Server;
import java.util.List;

/** Answers the LAN DHT, which Nabu does not speak, for peers on private addresses only. */
final class LanServer implements Streams.Responder {
  private final Peers peers;
  private final Server server;
  private final Lookups lookups;

  LanServer(Peers peers, Server server, Lookups lookups) {
    this.peers = peers;
    this.server = server;
    this.lookups = lookups;
  }

  @Override
  public List<byte[]> answer(Object stream, byte[] wire) {
    Link link = peers.linkOf(stream);
    if (link == null || !link.isLocal() || !lookups.tap().listening()) {
      throw new MalformedException("the LAN DHT is not for this peer");
    }
    PeerId asker = link.peer();
    DhtMessage request = DhtMessage.decode(wire, link.scope());
    server.check(asker, request);
    DhtMessage reply =
        request.type() == DhtMessage.GET_PROVIDERS
            ? server.providersReply(asker, request.key(), lookups.hear(asker, request.key()))
            : server.answer(asker, request);
    return reply == null ? List.of() : List.of(reply.encode(link.scope()));
  }
}

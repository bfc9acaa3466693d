package io.startrail.gateway;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.http.Exchange;
import io.startrail.http.Request;
import io.startrail.http.Response;
import io.startrail.names.Name;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** The routes of the delegated routing API, which answer for this cache and ask nobody else. */
final class DelegatedRouting {
  static final String PREFIX = "/routing/v1/";

  private final RoutingSource source;

  DelegatedRouting(RoutingSource source) {
    this.source = source;
  }

  CompletableFuture<Response> respond(Request request, Exchange exchange) {
    String[] route = request.path().substring(PREFIX.length()).split("/", 2);
    String argument = route.length < 2 ? "" : Escapes.fromUrl(route[1]);
    switch (route[0]) {
      case "providers" -> {
        PeerRecords records = new PeerRecords(request, "Providers");
        return source
            .providers(parse(argument, "a CID", Cid::parse), request.client())
            .thenApplyAsync(records::respond, exchange);
      }
      case "peers" -> {
        PeerRecords records = new PeerRecords(request, "Peers");
        PeerId asked = parse(argument, "a peer ID", PeerId::parse);
        RoutingSource.Peer self = source.self();
        return completedFuture(
            records.respond(self.id().equals(asked) ? List.of(self) : List.of()));
      }
      case "ipns" -> {
        IpnsResponse response = IpnsResponse.forRouting(request);
        if (!(parse(argument, "an IPNS key", Name::parseIpns) instanceof Name.Key key)) {
          throw new Refusal(400, Escapes.url(argument) + " is a domain: ask the DNS for it");
        }
        return source
            .record(key)
            .thenApplyAsync(record -> response.of(record, Instant.now()), exchange);
      }
      case "dht" -> throw new Refusal(501, "this router does not walk the DHT");
      default -> throw new Refusal(400, "this router serves providers/CID, peers/ID and ipns/KEY");
    }
  }

  private static <T> T parse(String text, String kind, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (MalformedException e) {
      throw new Refusal(
          400, "\"" + Escapes.url(text) + "\" is not " + kind + ": " + e.getMessage());
    }
  }
}

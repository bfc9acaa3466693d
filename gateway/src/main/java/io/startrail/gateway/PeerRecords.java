package io.startrail.gateway;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.startrail.addresses.AddressKind;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.gateway.RoutingSource.Peer;
import io.startrail.http.Request;
import io.startrail.http.Response;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A routing answer that lists peers, as JSON or NDJSON, with what one client may and would know.
 */
final class PeerRecords {
  private static final String JSON = "application/json";
  private static final String NDJSON = "application/x-ndjson";
  private static final JsonFactory FACTORY = new JsonFactory();

  /** Short, as a cache evicts. An empty answer is kept for less: the block may be on its way. */
  private static final String IF_FOUND = "max-age=300, stale-while-revalidate=3600";

  static final String IF_EMPTY = "max-age=15";

  private final String listName;
  private final boolean streams;
  private final Scope client;
  private final RoutingFilters filters;

  PeerRecords(Request request, String listName) {
    AcceptHeader accept = AcceptHeader.of(request);
    this.listName = listName;
    streams = accept.names(NDJSON);
    if (!streams && !accept.allows(JSON)) {
      throw new Refusal(406, "ask with Accept: " + JSON + " or " + NDJSON);
    }
    Scope scope = Scope.of(request.client());
    client = scope == Scope.UNROUTABLE ? Scope.PUBLIC : scope;
    filters = RoutingFilters.of(request);
  }

  Response respond(List<Peer> peers) {
    List<String> records = new ArrayList<>();
    for (Peer peer : peers) {
      List<Multiaddr> known =
          peer.addresses().stream().filter(address -> client.admits(address.scope())).toList();
      List<String> protocols = protocolsAt(known);
      if (filters.keepsPeer(protocols, known)) {
        records.add(json(peer, known.stream().filter(filters::keepsAddress).toList(), protocols));
      }
    }
    String body =
        streams
            ? records.stream().map(record -> record + "\n").collect(Collectors.joining())
            : "{\"" + listName + "\":[" + String.join(",", records) + "]}\n";
    // A nearby client learns private addresses, which a shared cache must not hand on.
    String audience = client == Scope.PUBLIC ? "public, " : "private, ";
    return Response.of(200, streams ? NDJSON : JSON, body)
        .with("Cache-Control", audience + (records.isEmpty() ? IF_EMPTY : IF_FOUND))
        .with("Vary", "Accept");
  }

  /** Every cache speaks Bitswap, and one that announces its gateway speaks HTTP too. */
  private static List<String> protocolsAt(List<Multiaddr> addresses) {
    return addresses.stream().map(Multiaddr::kind).anyMatch(AddressKind::isHttp)
        ? List.of("transport-bitswap", "transport-ipfs-gateway-http")
        : List.of("transport-bitswap");
  }

  private static String json(Peer peer, List<Multiaddr> addresses, List<String> protocols) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(text)) {
      out.writeStartObject();
      out.writeStringField("Schema", "peer");
      out.writeStringField("ID", peer.id().toString());
      writeTexts(out, "Addrs", addresses);
      writeTexts(out, "Protocols", protocols);
      out.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static void writeTexts(JsonGenerator out, String name, List<?> items) throws IOException {
    out.writeArrayFieldStart(name);
    for (Object item : items) {
      out.writeString(item.toString());
    }
    out.writeEndArray();
  }
}

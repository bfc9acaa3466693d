package io.startrail.retrieval;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.util.JsonRecyclerPools;
import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Reads the JSON of /routing/v1/providers. What it does not know is left out, as the spec asks. */
final class ProviderRecords {
  static final String BITSWAP = "transport-bitswap";
  static final String GATEWAY = "transport-ipfs-gateway-http";

  /** With no protocols, the provider may speak any. */
  record Entry(PeerId peer, List<Multiaddr> addresses, List<String> protocols) {
    boolean maySpeak(String protocol) {
      return protocols.isEmpty() || protocols.contains(protocol) || protocols.contains("unknown");
    }
  }

  static final int MOST_IN_A_LIST = 64;

  /** Routers choose the field names, so none is cached. */
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .recyclerPool(JsonRecyclerPools.nonRecyclingPool())
          .build();

  private ProviderRecords() {}

  /** Reads one record, as on a line of NDJSON, or an object that lists them under Providers. */
  static void read(byte[] json, Consumer<Entry> onRecord) {
    try (JsonParser parser = JSON.createParser(json)) {
      JsonToken first = parser.nextToken();
      if (first == JsonToken.START_OBJECT) {
        readObject(parser, onRecord, true);
      } else if (first != null) {
        throw new IOException("no object");
      }
    } catch (IOException e) {
      throw new MalformedException("its answer is not the JSON of a router");
    }
  }

  private static void readObject(JsonParser parser, Consumer<Entry> onRecord, boolean isTop)
      throws IOException {
    List<String> schema = List.of();
    List<String> id = List.of();
    List<String> addresses = List.of();
    List<String> protocols = List.of();
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String name = parser.currentName().toLowerCase(Locale.ROOT);
      boolean isList = parser.nextToken() == JsonToken.START_ARRAY;
      switch (name) {
        case "schema" -> schema = texts(parser);
        case "id" -> id = texts(parser);
        case "addrs" -> addresses = texts(parser);
        case "protocols", "protocol" -> protocols = texts(parser);
        default -> {
          if (isTop && isList && name.equals("providers")) {
            readList(parser, onRecord);
          } else {
            parser.skipChildren();
          }
        }
      }
    }
    // "bitswap" is the schema that "peer" has replaced.
    if (id.size() == 1 && (schema.contains("peer") || schema.contains("bitswap"))) {
      PeerId peer;
      try {
        peer = PeerId.parse(id.get(0));
      } catch (MalformedException e) {
        return;
      }
      onRecord.accept(
          new Entry(
              peer, addresses.stream().flatMap(ProviderRecords::address).toList(), protocols));
    }
  }

  private static void readList(JsonParser parser, Consumer<Entry> onRecord) throws IOException {
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      if (parser.currentToken() == JsonToken.START_OBJECT) {
        readObject(parser, onRecord, false);
      } else {
        parser.skipChildren();
      }
    }
  }

  /** A string, or the first strings of a list. */
  private static List<String> texts(JsonParser parser) throws IOException {
    List<String> texts = new ArrayList<>();
    boolean isList = parser.currentToken() == JsonToken.START_ARRAY;
    do {
      if (isList && parser.nextToken() == JsonToken.END_ARRAY) {
        break;
      }
      if (parser.currentToken() == JsonToken.VALUE_STRING && texts.size() < MOST_IN_A_LIST) {
        texts.add(parser.getText());
      }
      parser.skipChildren();
    } while (isList);
    return texts;
  }

  private static Stream<Multiaddr> address(String text) {
    return Multiaddr.tryParse(text).map(Multiaddr::withoutPeer).stream();
  }
}

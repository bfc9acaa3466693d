package io.startrail.cache.prefetch;

import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.util.JsonRecyclerPools;
import com.fasterxml.jackson.dataformat.cbor.CBORFactory;
import com.fasterxml.jackson.dataformat.cbor.CBORParser;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The links of a dag-cbor block: byte strings with tag 42. */
final class DagCbor {
  private static final int LINK_TAG = 42;

  // Peers choose the field names, so none may be kept beyond the parse.
  private static final CBORFactory CBOR =
      CBORFactory.builder()
          .disable(CBORFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .disable(CBORFactory.Feature.INTERN_FIELD_NAMES)
          .recyclerPool(JsonRecyclerPools.nonRecyclingPool())
          .build();

  private DagCbor() {}

  static List<Link> links(byte[] data, int limit) throws IOException {
    List<Link> links = new ArrayList<>();
    try (CBORParser parser = CBOR.createParser(data)) {
      do {
        JsonToken token = parser.nextToken();
        if (token == null) {
          throw new MalformedException("dag-cbor is cut short");
        }
        boolean isLink =
            token == JsonToken.VALUE_EMBEDDED_OBJECT && parser.getCurrentTag() == LINK_TAG;
        if (isLink && links.size() < limit) {
          links.add(new Link(cidOf(parser.getBinaryValue()), 0));
        }
      } while (!parser.getParsingContext().inRoot());
      if (parser.nextToken() != null) {
        throw new MalformedException("bytes follow the dag-cbor value");
      }
    } catch (RuntimeException e) {
      // The parser lets some of these out for CBOR that dag-cbor forbids anyway.
      throw new MalformedException("not dag-cbor: " + e.getMessage());
    }
    return links;
  }

  private static Cid cidOf(byte[] prefixed) {
    if (prefixed.length == 0 || prefixed[0] != 0) {
      throw new MalformedException("a dag-cbor link lacks its zero byte");
    }
    return Cid.decode(Arrays.copyOfRange(prefixed, 1, prefixed.length));
  }
}

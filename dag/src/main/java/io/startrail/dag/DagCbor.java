package io.startrail.dag;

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

/** Reads dag-cbor, whose links are byte strings with tag 42. */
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

  static Node read(byte[] block) {
    try (CBORParser parser = CBOR.createParser(block)) {
      parser.nextToken();
      List<Link> links = linksInValue(parser);
      boolean isWhole = parser.nextToken() == null;
      return isWhole && !links.isEmpty() ? new Node.Linked(Cid.DAG_CBOR, links) : new Node.Leaf();
    } catch (IOException | RuntimeException e) {
      // The parser lets unchecked exceptions out for CBOR that dag-cbor forbids anyway.
      return new Node.Leaf();
    }
  }

  /** Reads from the first token of a value to its last. */
  private static List<Link> linksInValue(CBORParser parser) throws IOException {
    List<Link> links = new ArrayList<>();
    int depth = 0;
    for (JsonToken token = parser.currentToken(); token != null; token = parser.nextToken()) {
      if (token.isStructStart()) {
        depth++;
      } else if (token.isStructEnd()) {
        depth--;
      } else if (isAtLink(parser) && links.size() < Links.MOST) {
        links.add(new Link(cidOf(parser.getBinaryValue()), 0, ""));
      }
      if (depth == 0) {
        return List.copyOf(links);
      }
    }
    throw new MalformedException("dag-cbor is cut short");
  }

  private static boolean isAtLink(CBORParser parser) {
    return parser.currentToken() == JsonToken.VALUE_EMBEDDED_OBJECT
        && parser.getCurrentTag() == LINK_TAG;
  }

  private static Cid cidOf(byte[] prefixed) {
    if (prefixed.length == 0 || prefixed[0] != 0) {
      throw new MalformedException("a dag-cbor link lacks its zero byte");
    }
    return Cid.decode(Arrays.copyOfRange(prefixed, 1, prefixed.length));
  }
}

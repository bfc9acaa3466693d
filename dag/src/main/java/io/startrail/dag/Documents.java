package io.startrail.dag;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.TSFBuilder;
import com.fasterxml.jackson.core.util.JsonRecyclerPools;
import com.fasterxml.jackson.dataformat.cbor.CBORFactory;
import com.fasterxml.jackson.dataformat.cbor.CBORParser;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads dag-cbor, whose links are bytes with tag 42, and dag-json, whose links are {"/": CID}. */
final class Documents {
  private static final int LINK_TAG = 42;
  private static final JsonFactory CBOR = withoutCaches(CBORFactory.builder());
  private static final JsonFactory JSON = withoutCaches(JsonFactory.builder());

  /** How many segments of a path lie in a document, and the link that they lead to, if any. */
  record Descent(int segments, @Nullable Cid link) {}

  private Documents() {}

  static boolean isDocument(long codec) {
    return codec == Cid.DAG_CBOR || codec == Cid.DAG_JSON;
  }

  static DagNode read(long codec, byte[] block) {
    try (JsonParser parser = parser(codec, block)) {
      List<Link> links = links(parser);
      boolean isWhole = parser.nextToken() == null;
      return isWhole && !links.isEmpty() ? new DagNode.Linked(codec, links) : new DagNode.Leaf();
    } catch (IOException | RuntimeException e) {
      // The parser lets unchecked exceptions out for CBOR that dag-cbor forbids anyway.
      return new DagNode.Leaf();
    }
  }

  /** The number under a key of a dag-cbor map, or -1 if there is none. */
  static long wholeNumber(byte[] map, String key) {
    try (JsonParser parser = parser(Cid.DAG_CBOR, map)) {
      parser.nextToken();
      boolean found = enter(parser, key) && parser.currentToken() == JsonToken.VALUE_NUMBER_INT;
      return found ? parser.getLongValue() : -1;
    } catch (IOException | RuntimeException e) {
      return -1;
    }
  }

  /** Follows map keys and list indexes until a link, the path's end, or a missing segment. */
  static Descent descend(long codec, byte[] block, List<String> path) {
    try (JsonParser parser = parser(codec, block)) {
      parser.nextToken();
      for (int taken = 0; ; taken++) {
        boolean found = enter(parser, taken < path.size() ? path.get(taken) : null);
        if (!found) {
          return new Descent(taken, linkAt(parser));
        }
      }
    } catch (IOException | RuntimeException e) {
      throw new MalformedException("a block on the path is not valid in its codec");
    }
  }

  /** Moves to a value's child. If the value is a link, stays where {@link #linkAt} finds it. */
  private static boolean enter(JsonParser parser, @Nullable String segment) throws IOException {
    if (parser.currentToken() == JsonToken.START_OBJECT) {
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        String key = parser.currentName();
        parser.nextToken();
        if (isAtJsonLink(parser) || key.equals(segment)) {
          return !isAtJsonLink(parser);
        }
        parser.skipChildren();
      }
    } else if (parser.currentToken() == JsonToken.START_ARRAY) {
      for (int i = 0; parser.nextToken() != JsonToken.END_ARRAY && parser.hasCurrentToken(); i++) {
        if (Integer.toString(i).equals(segment)) {
          return true;
        }
        parser.skipChildren();
      }
    }
    return false;
  }

  private static List<Link> links(JsonParser parser) throws IOException {
    List<Link> links = new ArrayList<>();
    do {
      if (parser.nextToken() == null) {
        throw new MalformedException("a document is cut short");
      }
      Cid link = linkAt(parser);
      if (link != null && links.size() < Links.MOST) {
        links.add(new Link(link, 0, ""));
      }
    } while (!parser.getParsingContext().inRoot());
    return List.copyOf(links);
  }

  static @Nullable Cid linkAt(JsonParser parser) throws IOException {
    if (parser instanceof CBORParser cbor
        && cbor.currentToken() == JsonToken.VALUE_EMBEDDED_OBJECT
        && cbor.getCurrentTag() == LINK_TAG) {
      byte[] prefixed = cbor.getBinaryValue();
      if (prefixed.length == 0 || prefixed[0] != 0) {
        throw new MalformedException("a dag-cbor link lacks its zero byte");
      }
      return Cid.decode(Arrays.copyOfRange(prefixed, 1, prefixed.length));
    }
    return isAtJsonLink(parser) ? Cid.parse(parser.getText()) : null;
  }

  private static boolean isAtJsonLink(JsonParser parser) throws IOException {
    return !(parser instanceof CBORParser)
        && parser.currentToken() == JsonToken.VALUE_STRING
        && "/".equals(parser.currentName());
  }

  static JsonParser parser(long codec, byte[] block) throws IOException {
    return (codec == Cid.DAG_CBOR ? CBOR : JSON).createParser(block);
  }

  /**
   * A factory that caches no field names. Peers choose them, and could otherwise fill the cache.
   */
  private static JsonFactory withoutCaches(TSFBuilder<?, ?> builder) {
    builder.disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES);
    builder.disable(JsonFactory.Feature.INTERN_FIELD_NAMES);
    builder.recyclerPool(JsonRecyclerPools.nonRecyclingPool());
    return builder.build();
  }
}

package io.startrail.dag;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The values of a dag-cbor or dag-json block, for people to read.
 *
 * @param isWhole false if the values were too many, and the rest is left out
 */
public record DocumentOutline(List<Value> values, boolean isWhole) {
  private static final int MOST_VALUES = 500;
  private static final int MOST_CHARS = 200;

  /**
   * A string, number, link or the like.
   *
   * @param path the keys and indexes that lead to it, each after a slash
   * @param text with its end cut off if it is long, as the path is
   */
  public record Value(String path, String text, @Nullable Cid link) {}

  /** Throws {@link MalformedException} if the block is not valid in its codec. */
  public static DocumentOutline of(Cid cid, byte[] block) {
    List<Value> values = new ArrayList<>();
    try (JsonParser parser = Documents.parser(cid.codec(), block)) {
      do {
        JsonToken token = parser.nextToken();
        if (token == null) {
          throw new MalformedException("it is cut short");
        } else if (token.isScalarValue() && values.size() == MOST_VALUES) {
          return new DocumentOutline(values, false);
        } else if (token.isScalarValue()) {
          values.add(valueAt(parser));
        }
      } while (!parser.getParsingContext().inRoot());
    } catch (IOException | RuntimeException e) {
      throw new MalformedException(cid + " is not valid in its codec");
    }
    return new DocumentOutline(values, true);
  }

  private static Value valueAt(JsonParser parser) throws IOException {
    Cid link = Documents.linkAt(parser);
    boolean isBytes = parser.currentToken() == JsonToken.VALUE_EMBEDDED_OBJECT;
    JsonStreamContext place = parser.getParsingContext();
    if (link != null) {
      // In dag-json a link is a map of its own, whose key is no part of the path.
      return new Value(pathOf(isBytes ? place : place.getParent()), link.toString(), link);
    }
    String text = isBytes ? parser.getBinaryValue().length + " bytes" : parser.getText();
    return new Value(pathOf(place), shortened(text), null);
  }

  private static String pathOf(JsonStreamContext place) {
    String path = "";
    for (JsonStreamContext at = place; !at.inRoot(); at = at.getParent()) {
      String step = at.inArray() ? Integer.toString(at.getCurrentIndex()) : at.getCurrentName();
      path = shortened("/" + shortened(step) + path);
    }
    return path;
  }

  private static String shortened(String text) {
    return text.length() <= MOST_CHARS ? text : text.substring(0, MOST_CHARS) + "…";
  }
}

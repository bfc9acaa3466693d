package io.startrail.publish.rpc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.startrail.bitswap.MalformedException;
import io.startrail.http.HttpError;
import io.startrail.http.Request;
import io.startrail.publish.car.Framing;
import java.nio.ByteBuffer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds the parts of a multipart body as it streams, and keeps none of it. Netty's decoder would
 * collect each part in memory or in a file. The parts' headers say nothing that is needed here.
 */
final class Multipart implements Framing {
  private static final Pattern TYPE =
      Pattern.compile(
          "multipart/form-data *+;(?:.*;)? *+boundary=(\"?)([ !#-:<-~]{1,200}?)\\1 *+(?:;.*)?",
          Pattern.CASE_INSENSITIVE);
  private static final int MOST_HEADER_BYTES = 32 << 10;
  private static final int BLANK_LINE = 0x0d0a0d0a;
  private static final int TWO_HYPHENS = 0x2d2d;

  private enum State {
    PREAMBLE,
    HEADERS,
    CONTENT,
    EPILOGUE
  }

  /** Its only CR is its first byte, so a match that fails never overlaps the next. */
  private final byte[] delimiter;

  private State state = State.PREAMBLE;

  /** The first delimiter needs no line end before it. */
  private int matched = 2;

  private int headerBytes;
  private int lastFourBytes;

  Multipart(String boundary) {
    delimiter = ("\r\n--" + boundary).getBytes(ISO_8859_1);
  }

  static Multipart of(Request request) {
    Matcher type = TYPE.matcher(request.header("content-type"));
    if (!type.matches()) {
      throw new HttpError(400, "files must be sent as multipart/form-data, with a boundary");
    }
    return new Multipart(type.group(2));
  }

  @Override
  public void read(ByteBuffer bytes, Sink files) {
    while (bytes.hasRemaining() && state != State.EPILOGUE) {
      if (state == State.HEADERS) {
        readHeader(bytes.get());
      } else if (bytes.get(bytes.position()) == delimiter[matched]) {
        bytes.get();
        onMatch(files);
      } else if (matched > 0) {
        give(ByteBuffer.wrap(delimiter, 0, matched), files);
        matched = 0;
      } else {
        give(upToLineEnd(bytes), files);
      }
    }
  }

  @Override
  public void finish(Sink files) {
    if (state != State.EPILOGUE) {
      throw new MalformedException("the multipart body is cut short");
    }
  }

  private static ByteBuffer upToLineEnd(ByteBuffer bytes) {
    int from = bytes.position();
    int to = from;
    while (to < bytes.limit() && bytes.get(to) != '\r') {
      to++;
    }
    return bytes.position(to).slice(from, to - from);
  }

  private void give(ByteBuffer content, Sink files) {
    if (state == State.CONTENT) {
      files.read(content);
    }
  }

  private void onMatch(Sink files) {
    if (++matched == delimiter.length) {
      if (state == State.CONTENT) {
        files.endFile();
      }
      state = State.HEADERS;
      matched = 0;
      headerBytes = 0;
      lastFourBytes = 0;
    }
  }

  private void readHeader(byte next) {
    lastFourBytes = (lastFourBytes << 8) | (next & 0xff);
    if (++headerBytes > MOST_HEADER_BYTES) {
      throw new MalformedException("a part's headers are over " + MOST_HEADER_BYTES + " bytes");
    } else if (headerBytes == 2 && lastFourBytes == TWO_HYPHENS) {
      state = State.EPILOGUE;
    } else if (lastFourBytes == BLANK_LINE) {
      state = State.CONTENT;
    }
  }
}

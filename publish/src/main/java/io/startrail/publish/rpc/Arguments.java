package io.startrail.publish.rpc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.cache.text.Messages;
import io.startrail.http.HttpError;
import io.startrail.http.Request;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import io.startrail.publish.Call;
import io.startrail.publish.car.Framing;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;

/** Reads a command's options and paths. A wrong one is an {@link HttpError}. */
final class Arguments {
  private static final int MOST_STDIN_BYTES = 64 << 10;
  private static final String PATH = "arg=";

  private Arguments() {}

  static boolean flag(Request request, String name, boolean otherwise) {
    String value = request.query().get(name);
    if (value == null) {
      return otherwise;
    }
    return switch (value.toLowerCase(Locale.ROOT)) {
      case "", "1", "t", "true" -> true;
      case "0", "f", "false" -> false;
      default -> throw new HttpError(400, "the option " + name + " must be true or false");
    };
  }

  /** The paths in the query, as they were written. */
  static List<String> paths(Request request) {
    List<String> paths = new ArrayList<>();
    for (String pair : request.rawQuery().split("&", -1)) {
      try {
        if (pair.startsWith(PATH)) {
          paths.add(URLDecoder.decode(pair.substring(PATH.length()), UTF_8));
        }
      } catch (IllegalArgumentException e) {
        throw new HttpError(400, "the query has a broken percent escape");
      }
    }
    return paths;
  }

  /** At least one. Of those on its standard input, the ipfs command sends all but one as a file. */
  static CompletableFuture<List<Cid>> roots(Call call) {
    return call.readBytes(MOST_STDIN_BYTES)
        .thenApply(
            body -> {
              List<String> paths = paths(call.request());
              if (body.length > 0) {
                paths.addAll(lines(Multipart.of(call.request()), ByteBuffer.wrap(body)));
              }
              if (paths.isEmpty()) {
                throw new HttpError(400, "argument \"ipfs-path\" is required");
              }
              return paths.stream().map(Arguments::root).distinct().toList();
            });
  }

  static Cid root(String text) {
    ContentPath path;
    try {
      path = ContentPath.parsePasted(text);
    } catch (MalformedException e) {
      throw new HttpError(400, "invalid path " + Messages.quote(text) + ": " + e.getMessage());
    }
    if (path.name() instanceof Name.Fixed fixed && path.segments().isEmpty()) {
      return fixed.cid();
    }
    throw new HttpError(
        400,
        "this cache pins a CID, and resolves no name or path; give the CID of "
            + Messages.quote(text));
  }

  private static List<String> lines(Multipart parts, ByteBuffer body) {
    StringBuilder text = new StringBuilder();
    Framing.Sink files =
        new Framing.Sink() {
          @Override
          public void read(ByteBuffer bytes) {
            text.append(ISO_8859_1.decode(bytes));
          }

          @Override
          public void endFile() {
            text.append('\n');
          }
        };
    try {
      parts.read(body, files);
      parts.finish(files);
    } catch (MalformedException e) {
      throw new HttpError(400, String.valueOf(e.getMessage()));
    }
    return text.toString().lines().filter(line -> !line.isBlank()).toList();
  }
}

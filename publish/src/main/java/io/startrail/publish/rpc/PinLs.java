package io.startrail.publish.rpc;

import com.fasterxml.jackson.core.JsonGenerator;
import io.startrail.bitswap.Cid;
import io.startrail.cache.text.Messages;
import io.startrail.cache.upload.api.Pin;
import io.startrail.http.HttpError;
import io.startrail.http.Request;
import io.startrail.http.Response;
import io.startrail.publish.Call;
import io.startrail.publish.Json;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** {@code pin ls}, of the caller's roots. The blocks below them are not listed. */
final class PinLs {
  private static final String TYPE = "recursive";

  private PinLs() {}

  static CompletableFuture<Response> run(Call call) {
    Request request = call.request();
    boolean wantsRoots = wantsRoots(request.query().getOrDefault("type", "all"));
    List<String> paths = Arguments.paths(request);
    String filter = request.parameter("name");
    boolean showsNames = Arguments.flag(request, "names", false) || !filter.isEmpty();
    boolean streams = Arguments.flag(request, "stream", false);
    return call.publishing()
        .pins()
        .thenApply(
            pins -> {
              Map<Cid, String> names = new LinkedHashMap<>();
              for (Pin pin : pins) {
                String name = pin.request().name();
                if (wantsRoots
                    && call.caller().owns(pin)
                    && pin.status() == Pin.Status.PINNED
                    && (!paths.isEmpty() || name.contains(filter))) {
                  names.putIfAbsent(pin.root(), showsNames ? name : "");
                }
              }
              Map<Cid, String> shown = paths.isEmpty() ? names : only(paths, names);
              return streams ? stream(shown) : Replies.one(out -> writeKeys(out, shown));
            });
  }

  private static boolean wantsRoots(String type) {
    return switch (type) {
      case "all", TYPE -> true;
      case "direct" -> false;
      case "indirect" -> throw new HttpError(400, "this cache does not list indirect pins");
      default ->
          throw new HttpError(
              400,
              "invalid type '%s', must be one of {direct, indirect, recursive, all}"
                  .formatted(Messages.escape(type)));
    };
  }

  private static Map<Cid, String> only(List<String> paths, Map<Cid, String> names) {
    Map<Cid, String> chosen = new LinkedHashMap<>();
    for (String path : paths) {
      Cid root = Arguments.root(path);
      String name = names.get(root);
      if (name == null) {
        throw new HttpError(500, "path '" + Messages.escape(path) + "' is not pinned");
      }
      chosen.put(root, name);
    }
    return chosen;
  }

  private static Response stream(Map<Cid, String> names) {
    return Replies.lines(
        names.entrySet().stream()
            .<Json.Fields>map(
                pin ->
                    out -> {
                      out.writeStringField("Cid", pin.getKey().toString());
                      if (!pin.getValue().isEmpty()) {
                        out.writeStringField("Name", pin.getValue());
                      }
                      out.writeStringField("Type", TYPE);
                    })
            .toList());
  }

  private static void writeKeys(JsonGenerator out, Map<Cid, String> names) throws IOException {
    if (names.isEmpty()) {
      return;
    }
    out.writeObjectFieldStart("Keys");
    for (Map.Entry<Cid, String> pin : names.entrySet()) {
      out.writeObjectFieldStart(pin.getKey().toString());
      out.writeStringField("Type", TYPE);
      out.writeStringField("Name", pin.getValue());
      out.writeEndObject();
    }
    out.writeEndObject();
  }
}

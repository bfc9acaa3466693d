package io.startrail.publish.rpc;

import io.startrail.cache.port.Provider;
import io.startrail.http.HttpError;
import io.startrail.http.Response;
import io.startrail.publish.Call;
import io.startrail.publish.Json;
import io.startrail.publish.pinning.ProviderHints;
import java.util.List;

/** {@code version} and {@code id}. */
final class About {
  /** The ipfs command asks for this before any other, and tools choose their requests by it. */
  private static final String KUBO_VERSION = "0.43.0+startrail";

  private About() {}

  static Response version() {
    return Replies.one(
        out -> {
          out.writeStringField("Version", KUBO_VERSION);
          for (String ofKubosBuild : List.of("Commit", "Repo", "System", "Golang")) {
            out.writeStringField(ofKubosBuild, "");
          }
        });
  }

  static Response id(Call call) {
    Provider self = call.publishing().self();
    String id = self.peer().toString();
    if (!List.of("", id).contains(call.request().parameter("arg"))) {
      throw new HttpError(400, "this cache tells only of itself");
    }
    List<String> addresses = ProviderHints.delegates(self, call.request().client());
    return Replies.one(
        out -> {
          out.writeStringField("ID", id);
          out.writeStringField("PublicKey", "");
          Json.list(out, "Addresses", addresses);
          out.writeStringField("AgentVersion", "startrail");
          Json.list(out, "Protocols", List.of());
        });
  }
}

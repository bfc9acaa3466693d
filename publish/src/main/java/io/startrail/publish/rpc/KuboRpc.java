package io.startrail.publish.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.cache.text.Messages;
import io.startrail.http.Response;
import io.startrail.publish.Call;
import io.startrail.publish.Json;
import io.startrail.publish.Protocol;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Picks the command. No reply begins before its command has ended, so that a failure always has an
 * error's status: Kubo puts a late one in a trailer, which kubo-rpc-client never reads.
 */
public final class KuboRpc implements Protocol {
  private static final Map<String, Function<Call, CompletableFuture<Response>>> COMMANDS =
      new TreeMap<>(
          Map.of(
              "version", call -> completedFuture(About.version()),
              "id", call -> completedFuture(About.id(call)),
              "dag/import", DagImport::run,
              "pin/add", PinAdd::run,
              "pin/ls", PinLs::run,
              "pin/rm", PinRm::run));

  @Override
  public String prefix() {
    return "/api/v0/";
  }

  @Override
  public CompletableFuture<Response> handle(Call call) {
    String name = call.request().path().substring(prefix().length());
    Function<Call, CompletableFuture<Response>> command = COMMANDS.get(name);
    if (command == null) {
      return completedFuture(
          error(
              501,
              "this is a Startrail cache, which has no command %s. It has only %s"
                  .formatted(Messages.quote(name), String.join(", ", COMMANDS.keySet()))));
    } else if (!call.request().method().equals("POST")) {
      return completedFuture(error(405, "the RPC takes only POST").with("Allow", "POST"));
    }
    return command.apply(call);
  }

  @Override
  public Response error(int status, String message) {
    String json =
        Json.object(
            out -> {
              out.writeStringField("Message", message);
              out.writeNumberField("Code", 0);
              out.writeStringField("Type", "error");
            });
    // For any 404, the ipfs command prints "Command not found." in place of the message.
    return Response.of(status == 404 ? 400 : status, Json.TYPE, json + "\n");
  }
}

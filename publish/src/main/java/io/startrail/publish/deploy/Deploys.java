package io.startrail.publish.deploy;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Publishing.OwnSite;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.common.Futures;
import io.startrail.http.HttpError;
import io.startrail.http.Response;
import io.startrail.names.GatewayLinks;
import io.startrail.names.SigningKey;
import io.startrail.publish.Call;
import io.startrail.publish.Json;
import io.startrail.publish.Protocol;
import io.startrail.publish.deploy.UploadsById.Entry;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Answers {@code startrail publish}. docs/publishing.md lists the routes. */
public final class Deploys implements Protocol {
  public static final String PREFIX = "/startrail/v1/";

  private final UploadsById uploads = new UploadsById(System::nanoTime);
  private final Supplier<@Nullable GatewayLinks> gateway;

  /** The supplier gives null while there is no gateway, and is called on any thread. */
  public Deploys(Supplier<@Nullable GatewayLinks> gateway) {
    this.gateway = gateway;
  }

  @Override
  public String prefix() {
    return PREFIX;
  }

  @Override
  public CompletableFuture<Response> handle(Call call) {
    if (!call.request().method().equals("POST")) {
      return completedFuture(error(405, "this route takes POST").with("Allow", "POST"));
    }
    return switch (call.request().path().substring(PREFIX.length())) {
      case "key" -> importKey(call);
      case "begin" -> begin(call);
      case "check" -> step(call, Deploys::check);
      case "blocks" -> step(call, Deploys::addBlocks);
      case "commit" -> step(call, this::commit);
      case "abandon" -> abandon(call);
      default -> throw new HttpError(404, "there is no such route");
    };
  }

  @Override
  public Response error(int status, String message) {
    return Response.of(
        status, Json.TYPE, Json.object(out -> out.writeStringField("error", message)));
  }

  private static CompletableFuture<Response> importKey(Call call) {
    SiteLabel site = siteOf(call);
    if (site == null) {
      throw new HttpError(400, "a key needs a site");
    }
    return call.readBytes(SigningKey.MAX_EXPORTED_BYTES)
        .thenCompose(key -> call.publishing().addSite(site, key))
        .thenApply(name -> ok(out -> out.writeStringField("name", name.toString())));
  }

  private CompletableFuture<Response> begin(Call call) {
    SiteLabel site = siteOf(call);
    CompletableFuture<Entry> opened =
        call.publishing()
            .begin(call.caller().owner(), site)
            .thenApply(upload -> uploads.add(call.caller(), site, upload));
    CompletableFuture<Response> answer =
        opened.thenApply(entry -> ok(out -> out.writeStringField("upload", entry.id)));
    // A client that has left never learns the ID.
    Futures.when(answer, sent -> {}, left -> Futures.when(opened, uploads::close, none -> {}));
    return answer;
  }

  /** A step that fails, or whose client leaves, ends the upload. */
  private CompletableFuture<Response> step(
      Call call, BiFunction<Call, Entry, CompletableFuture<Response>> work) {
    Entry entry = uploads.take(call.request().parameter("upload"), call.caller());
    CompletableFuture<Response> answer = new CompletableFuture<>();
    Futures.when(answer, sent -> {}, left -> uploads.close(entry));
    Futures.when(
        completedFuture(call).thenCompose(taken -> work.apply(taken, entry)),
        response -> {
          uploads.giveBack(entry);
          answer.complete(response);
        },
        failure -> {
          uploads.close(entry);
          answer.completeExceptionally(failure);
        });
    return answer;
  }

  private static CompletableFuture<Response> check(Call call, Entry entry) {
    return call.readBytes(CheckFormat.MOST_QUESTION_BYTES)
        .thenApply(body -> parse("the body", () -> CheckFormat.readQuestion(body)))
        .thenCompose(entry.upload::check)
        .thenApply(CheckFormat::writeAnswer)
        .thenApply(letters -> ok(out -> out.writeStringField("presence", letters)));
  }

  private static CompletableFuture<Response> addBlocks(Call call, Entry entry) {
    return call.readCar(entry.upload)
        .thenApply(imported -> ok(out -> out.writeNumberField("blocks", imported.blocks())));
  }

  private CompletableFuture<Response> commit(Call call, Entry entry) {
    Cid root = parse("root", () -> Cid.parse(call.request().parameter("root")));
    PinRequest request = PinRequest.of(root, call.request().parameter("name"), entry.site);
    return entry
        .upload
        .commit(List.of(request))
        .thenCompose(
            pinned -> {
              uploads.close(entry);
              return entry.site == null ? completedFuture(Map.of()) : call.publishing().sites();
            })
        .thenApply(sites -> committed(root, entry.site, sites));
  }

  private Response committed(Cid root, @Nullable SiteLabel site, Map<SiteLabel, OwnSite> sites) {
    OwnSite own = site == null ? null : sites.get(site);
    GatewayLinks links = gateway.get();
    return ok(
        out -> {
          out.writeStringField("root", root.toString());
          out.writeStringField("site", site == null ? null : site.text());
          out.writeStringField("name", own == null ? null : own.name().toString());
          out.writeStringField("gateway", links == null ? null : links.url());
          out.writeStringField("subdomains", links == null ? null : links.subdomainParent());
        });
  }

  private CompletableFuture<Response> abandon(Call call) {
    uploads.close(uploads.find(call.request().parameter("upload"), call.caller()));
    return completedFuture(ok(out -> {}));
  }

  /** A caller that has only one site need not name it. */
  private static @Nullable SiteLabel siteOf(Call call) {
    String named = call.request().parameter("site");
    List<SiteLabel> allowed = call.caller().sites();
    SiteLabel only = allowed.size() == 1 ? allowed.get(0) : null;
    SiteLabel site = named.isEmpty() ? only : new SiteLabel(named);
    call.caller().checkMayDeploy(site);
    return site;
  }

  private static <T> T parse(String what, Supplier<T> parser) {
    try {
      return parser.get();
    } catch (MalformedException e) {
      throw new HttpError(400, what + " is malformed: " + e.getMessage());
    }
  }

  private static Response ok(Json.Fields fields) {
    return Response.of(200, Json.TYPE, Json.object(fields));
  }
}

package io.startrail.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.bitswap.Cid;
import io.startrail.dag.DagNode;
import io.startrail.dag.FileWalk;
import io.startrail.dag.PathWalk;
import io.startrail.dag.Walk;
import io.startrail.http.Exchange;
import io.startrail.http.Request;
import io.startrail.http.Response;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One GET or HEAD: resolves its path, and picks the response for what is at the end. */
final class Retrieval {
  private static final String INDEX = "index.html";

  /** The empty identity CID, since a CAR must name a root even where its path leads nowhere. */
  private static final Cid NOTHING = Cid.parse("bafkqaaa");

  private final ContentSource source;
  private final Request request;
  private final RequestedPath path;
  private final Format.Choice choice;
  private final @Nullable CarOptions car;
  private final BlockLoader loader;
  private final PathWalk resolved;

  /** Set if the response is the index.html of the directory that the path names. */
  private @Nullable Cid indexFile;

  Retrieval(ContentSource source, Request request, RequestedPath path, BlockLoader loader) {
    this.source = source;
    this.request = request;
    this.path = path;
    this.loader = loader;
    choice = Format.choose(request);
    car = choice.format() == Format.CAR ? CarOptions.of(request, choice.parameters()) : null;
    resolved = new PathWalk(path.root(), path.fromRoot());
  }

  static CompletableFuture<Response> respond(
      ContentSource source, Request request, RequestedPath path, Exchange exchange) {
    Format format = Format.choose(request).format();
    ContentSource.Kind kind = kindOf(source, request, path, format);
    // Kubo probes with a CID that needs no cache. Only if that fails does it turn to Bitswap.
    if (kind != ContentSource.Kind.CONTENT) {
      source.requireServing();
    }
    BlockLoader loader = new BlockLoader(source, request, exchange, path.root(), kind);
    // In a shared origin, one publisher's rules could send readers to another's pages.
    boolean hasRules = path.named().isHost() && format == Format.DEFAULT;
    return new Retrieval(source, request, path, loader)
        .respond(
            notFound ->
                hasRules
                    ? new MissingPath(source, request, path, loader).respond(notFound)
                    : CompletableFuture.failedFuture(notFound));
  }

  private static ContentSource.Kind kindOf(
      ContentSource source, Request request, RequestedPath path, Format format) {
    boolean isBareBlock = format == Format.RAW && path.ttl() == null && path.asked().isEmpty();
    if (!isBareBlock || source.publicHost() == null) {
      return ContentSource.Kind.CONTENT;
    }
    return request.method().equals("HEAD")
        ? ContentSource.Kind.WANT_HAVE
        : ContentSource.Kind.WANT_BLOCK;
  }

  CompletableFuture<Response> respond(Function<Refusal, CompletableFuture<Response>> ifMissing) {
    boolean isBareRoot = path.asked().isEmpty() && !path.endsInSlash();
    if (isBareRoot && request.header("service-worker").equals("script")) {
      throw new Refusal(400, "a service worker here would control every other root");
    }
    refuseIfDenied(List.of());
    return loader
        .finish(resolved)
        .thenCompose(
            done -> {
              if (resolved.roots().size() > 1) {
                refuseIfDenied(List.of());
              }
              String missing = resolved.missing();
              if (missing == null || car != null) {
                return afterResolving().thenApply(this::counted);
              }
              return ifMissing.apply(
                  new Refusal(
                      404,
                      "no link named \"" + Escapes.url(missing) + "\" under " + resolved.target()));
            });
  }

  private Response counted(Response response) {
    return indexFile == null
        ? Counting.of(source, request, path, path.fromRoot(), resolved.target(), response)
        : Counting.of(source, request, path, with(path.fromRoot(), INDEX), indexFile, response);
  }

  private static List<String> with(List<String> segments, String last) {
    List<String> longer = new ArrayList<>(segments);
    longer.add(last);
    return longer;
  }

  private CompletableFuture<Response> afterResolving() {
    if (car != null && (resolved.missing() != null || resolved.endsInsideBlock())) {
      // The blocks along the path prove to the client that it leads no further.
      return completedFuture(car(car, null));
    } else if (resolved.endsInsideBlock()) {
      throw new Refusal(501, "the path ends inside " + resolved.target() + ": ask for all of it");
    }
    return read(resolved.target()).thenCompose(block -> forTarget(resolved.target(), block));
  }

  private CompletableFuture<Response> forTarget(Cid cid, byte[] block) {
    Format wanted = choice.format();
    if (car != null) {
      return completedFuture(car(car, car.walk(cid, block)));
    } else if (wanted == Format.RAW) {
      ResponseHead head = head("\"" + cid + ".raw\"");
      head.setAttachment(wanted.mediaType, cid + ".bin");
      return completedFuture(whole(head, block, UnaryOperator.identity()));
    }
    Format own = Format.ofCodec(cid.codec());
    if (own != null) {
      return completedFuture(document(cid, block, own));
    } else if (wanted == Format.TAR) {
      ResponseHead head = head("W/\"" + cid + ".x-tar\"");
      head.setAttachment(wanted.mediaType, cid + ".tar");
      return completedFuture(head.streamed(new TarBody(loader, cid, cid.toString(), block)));
    }
    DagNode.File file = FileWalk.asFile(cid, block);
    if (wanted != Format.DEFAULT && (wanted != Format.JSON || file == null)) {
      throw noConversion(cid);
    }
    return file == null ? otherNode(cid, block) : file(cid, block, file.size(), path.lastSegment());
  }

  private CompletableFuture<Response> otherNode(Cid cid, byte[] block) {
    DagNode node = DagNode.of(cid, block);
    if (node instanceof DagNode.Symlink) {
      ResponseHead head = head("\"" + cid + "\"");
      head.set("Content-Type", "inode/symlink");
      return completedFuture(whole(head, block, Retrieval::linkTarget));
    } else if (!(node instanceof DagNode.Directory || node instanceof DagNode.Shard)) {
      throw new Refusal(501, cid + " is not UnixFS: ask for ?format=raw or ?format=car");
    } else if (!path.endsInSlash()) {
      return completedFuture(Redirect.keepingQuery(301, path.location() + "/", request));
    }
    PathWalk index = new PathWalk(cid, List.of(INDEX));
    index.visit(block);
    return loader
        .finish(index)
        .thenCompose(done -> index.missing() == null ? index(index.target()) : listing());
  }

  private CompletableFuture<Response> index(Cid cid) {
    refuseIfDenied(List.of(INDEX));
    return read(cid)
        .thenCompose(
            block -> {
              DagNode.File file = FileWalk.asFile(cid, block);
              indexFile = file == null ? null : cid;
              return file == null ? listing() : file(cid, block, file.size(), INDEX);
            });
  }

  /**
   * Loads the directory's block again. Keeping it while index.html was sought would have held
   * memory that no limit counts.
   */
  private CompletableFuture<Response> listing() {
    Cid cid = resolved.target();
    ResponseHead head = head("\"DirIndex-" + HtmlPage.VERSION + "_CID-" + cid + "\"");
    head.setOwnPage();
    return read(cid)
        .thenApply(block -> head.streamed(new DirectoryListing(loader, path, cid, block)));
  }

  private CompletableFuture<Response> file(Cid cid, byte[] block, long size, String name) {
    ResponseHead head = head("\"" + resolved.target() + "\"");
    if (head.clientHasIt()) {
      return completedFuture(head.notModified());
    }
    head.setDisposition();
    ByteRange range = head.range(size);
    FileBody body =
        new FileBody(loader, cid, block, size, range == null ? new ByteRange(0, size) : range);
    String named = typeByName(name);
    if (named != null) {
      head.set("Content-Type", named);
    }
    boolean sniffs = named == null && (range == null || range.from() == 0);
    if (!sniffs && request.method().equals("HEAD")) {
      return completedFuture(head.ranged(range, size, body));
    }
    // A player's first request may be for two bytes, which show no type.
    ByteRange start = new ByteRange(0, Math.min(size, ContentTypes.SNIFFED_BYTES));
    boolean isTooShort = sniffs && range != null && range.to() < start.to();
    FileBody sniffed = isTooShort ? new FileBody(loader, cid, block, size, start) : body;
    return sniffed
        .prepare()
        .thenApply(
            first -> {
              if (sniffs) {
                head.set("Content-Type", ContentTypes.ofBytes(first, size));
              }
              return head.ranged(range, size, body);
            });
  }

  private @Nullable String typeByName(String name) {
    if (choice.format() == Format.JSON) {
      return Format.JSON.mediaType;
    }
    String given = ContentTypes.ofName(request.parameter("filename"));
    return given == null ? ContentTypes.ofName(name) : given;
  }

  /** A block of dag-cbor, dag-json, CBOR or JSON, as it is, or as a page for a browser. */
  private Response document(Cid cid, byte[] block, Format own) {
    Format wanted = choice.format();
    if (wanted == Format.DEFAULT) {
      boolean isSaved = request.parameter("download").equals("true");
      if (own != own.plain() && !isSaved && HtmlPage.isWantedBy(request)) {
        ResponseHead head = head("\"DagIndex-" + HtmlPage.VERSION + "_CID-" + cid + "\"");
        head.setOwnPage();
        return whole(head, block, bytes -> DocumentPage.of(path, cid, bytes, own));
      }
      wanted = AcceptHeader.of(request).names(own.plain().mediaType) ? own.plain() : own;
    } else if (wanted != own && wanted != own.plain()) {
      throw noConversion(cid);
    }
    ResponseHead head = head("\"" + cid + "." + wanted.parameter + "\"");
    if (own.plain() == Format.CBOR) {
      head.setAttachment(wanted.mediaType, cid + ".cbor");
    } else {
      head.setInline(wanted.mediaType, cid + ".json");
    }
    return whole(head, block, UnaryOperator.identity());
  }

  private Response car(CarOptions options, @Nullable Walk walk) {
    Cid target = resolved.target();
    String variant = options + " " + path.root() + Escapes.url(path.fromRoot());
    ResponseHead head = head("W/\"" + target + ".car." + Cid.ofRaw(variant.getBytes(UTF_8)) + "\"");
    String name = path.lastSegment().isEmpty() ? "" : "_" + path.lastSegment();
    head.setAttachment(options.mediaType(), path.root() + name + ".car");
    boolean isMissing = resolved.missing() != null;
    if (isMissing) {
      head.set("X-Ipfs-Roots", path.root().toString());
    }
    Cid root = isMissing ? NOTHING : target;
    return head.streamed(new CarBody(loader, root, resolved.visited(), walk, options.repeats()));
  }

  /** A response made from the target's block alone. */
  private Response whole(ResponseHead head, byte[] block, UnaryOperator<byte[]> content) {
    if (head.clientHasIt()) {
      return head.notModified();
    }
    byte[] bytes = content.apply(block);
    ByteRange range = head.range(bytes.length);
    ByteRange part = range == null ? new ByteRange(0, bytes.length) : range;
    return head.ranged(
        range,
        bytes.length,
        new BlockBody(bytes, part, () -> read(resolved.target()).thenApply(content)));
  }

  private static byte[] linkTarget(byte[] symlink) {
    return ((DagNode.Symlink) DagNode.of(symlink)).target().getBytes(UTF_8);
  }

  private ResponseHead head(String etag) {
    ResponseHead head = new ResponseHead(request, path, resolved.roots(), etag);
    if (choice.format() != Format.DEFAULT && request.parameter("format").isEmpty()) {
      head.setLocationOf(choice);
    }
    return head;
  }

  private CompletableFuture<byte[]> read(Cid cid) {
    return loader.get(new Walk.Step(cid, cid));
  }

  private void refuseIfDenied(List<String> suffix) {
    path.refuseIfDenied(source, resolved.roots(), suffix);
  }

  private Refusal noConversion(Cid cid) {
    return new Refusal(
        406, cid + " is not " + choice.format().parameter + ": ask for ?format=raw and convert it");
  }
}

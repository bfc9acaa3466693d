package io.startrail.gateway;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.bitswap.MalformedException;
import io.startrail.gateway.Unavailable.Reason;
import io.startrail.http.Exchange;
import io.startrail.http.Request;
import io.startrail.http.Response;
import io.startrail.names.Name;
import io.startrail.names.SubdomainLabel;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Decides from one request's host and path which name it is for, and resolves that name. The host
 * is a site's own domain, a site's subdomain, the domain above such subdomains, or anything else.
 */
final class Router {
  private static final Pattern IPFS_URI = Pattern.compile("(ipfs|ipns)://(.+)", Pattern.DOTALL);

  private final ContentSource source;
  private final DelegatedRouting routing;
  private final Request request;
  private final Exchange exchange;
  private @Nullable RequestedName named;

  Router(ContentSource source, DelegatedRouting routing, Request request, Exchange exchange) {
    this.source = source;
    this.routing = routing;
    this.request = request;
    this.exchange = exchange;
  }

  /** The value of the Ipfs-Uri header, once the request is known to be for content. */
  @Nullable String uri() {
    return named == null ? null : named.uri();
  }

  CompletableFuture<Response> respond() {
    RequestedHost host = RequestedHost.of(request, source);
    boolean isAnnounced = host.name().equals(source.publicHost());
    ContentSource.Site site = host.site();
    if (host.parent() != null) {
      return onSubdomain(host, host.parent());
    } else if (site != null) {
      return isAnnounced && isForPeers()
          ? byPath(null)
          : onOwnDomain(new Name.Domain(host.name()), site);
    } else if (source.subdomainParents().contains(host.name())) {
      return byPath(host);
    }
    Name.Domain domain = isAnnounced ? null : domainOrNull(host.name());
    return domain == null ? byPath(null) : onUnknownDomain(domain);
  }

  /** Raw blocks and CARs are sent as downloads, which no browser runs. */
  private boolean isForPeers() {
    return request.path().startsWith(DelegatedRouting.PREFIX)
        || (request.path().startsWith("/ipfs/") && Format.choose(request).format().isVerifiable());
  }

  private CompletableFuture<Response> onOwnDomain(Name.Domain domain, ContentSource.Site site) {
    named = RequestedName.inHost(domain, request);
    return retrieve(RequestedPath.ofSite(named, site, source));
  }

  /** A domain with no DNSLink record is just another name of this gateway. */
  private CompletableFuture<Response> onUnknownDomain(Name.Domain domain) {
    return after(
        source.resolve(domain, request.client()),
        site -> onOwnDomain(domain, site),
        reason ->
            reason == Reason.DENIED || reason == Reason.BUSY
                ? CompletableFuture.failedFuture(Refusal.ofName(reason, domain))
                : byPath(null));
  }

  private CompletableFuture<Response> onSubdomain(RequestedHost host, String parent) {
    RequestedName asked = RequestedName.inSubdomain(host.subdomain(), request);
    // A site has one origin, however its name is spelt. A domain may keep its dots without TLS.
    boolean isCanonical =
        asked.name() instanceof Name.Domain
            || host.subdomain().equals(SubdomainLabel.of(asked.name()));
    named = asked;
    return isCanonical ? resolve(asked) : completedFuture(toSubdomain(asked, parent, host.port()));
  }

  /**
   * For a host that is no site's own.
   *
   * @param parent the host, if pages are to be served from its subdomains and not from itself
   */
  private CompletableFuture<Response> byPath(@Nullable RequestedHost parent) {
    if (request.path().startsWith(DelegatedRouting.PREFIX)) {
      return routing.respond(request, exchange);
    } else if (request.query().containsKey("uri") && request.path().matches("/ip[fn]s/?")) {
      return completedFuture(toPathOf(request.parameter("uri")));
    }
    RequestedName asked = RequestedName.inPath(request);
    named = asked;
    if (parent != null && !Format.choose(request).format().isVerifiable()) {
      return completedFuture(toSubdomain(asked, parent.name(), parent.port()));
    }
    Format.refuseIfUnknown(request.parameter("format"));
    return resolve(asked);
  }

  private CompletableFuture<Response> resolve(RequestedName asked) {
    Name name = asked.name();
    if (Format.choose(request).format() == Format.IPNS_RECORD) {
      return signedRecord(asked);
    } else if (name instanceof Name.Fixed fixed) {
      return retrieve(RequestedPath.ofCid(asked, fixed.cid()));
    }
    ContentSource.Site followed = source.site(asked.spelling());
    if (followed != null) {
      return retrieve(RequestedPath.ofSite(asked, followed, source));
    } else if (name instanceof Name.Key && !asked.prefix().equals(name.toString())) {
      return completedFuture(Redirect.keepingQuery(302, name + asked.rest(), request));
    }
    return after(
        source.resolve(name, request.client()),
        site -> retrieve(RequestedPath.ofSite(asked, site, source)),
        reason -> CompletableFuture.failedFuture(Refusal.ofName(reason, name)));
  }

  private CompletableFuture<Response> signedRecord(RequestedName asked) {
    if (!(asked.name() instanceof Name.Key key) || !asked.asked().isEmpty()) {
      throw new Refusal(400, "only /ipns/KEY, with no path after it, has an IPNS record");
    }
    return after(
        source.record(key, request.client()),
        record -> completedFuture(IpnsResponse.asDownload(request, asked.spelling(), record)),
        reason -> CompletableFuture.failedFuture(Refusal.ofName(reason, key)));
  }

  private CompletableFuture<Response> retrieve(RequestedPath path) {
    return Retrieval.respond(source, request, path, exchange);
  }

  /**
   * Goes on in the request's thread once a lookup has ended, unless the request has ended first.
   */
  private <T> CompletableFuture<Response> after(
      CompletableFuture<T> lookup,
      Function<T, CompletableFuture<Response>> onFound,
      Function<Reason, CompletableFuture<Response>> onFailed) {
    if (!lookup.isDone()) {
      CompletableFuture<Boolean> ended = lookup.handleAsync((found, failure) -> true, exchange);
      exchange.onEnd(() -> ended.cancel(false));
      return ended.thenCompose(done -> after(lookup, onFound, onFailed));
    }
    T found;
    try {
      found = lookup.join();
    } catch (CompletionException failure) {
      if (failure.getCause() instanceof Unavailable unavailable) {
        return onFailed.apply(unavailable.reason());
      }
      throw failure;
    }
    return onFound.apply(found);
  }

  private Response toSubdomain(RequestedName asked, String parent, String port) {
    String subdomain = SubdomainLabel.of(asked.name());
    if (subdomain == null) {
      throw new Refusal(
          400,
          "%s incompatible with DNS label length limit of %d, so it has no subdomain: %s"
              .formatted(
                  asked.name() instanceof Name.Fixed ? "CID" : "name",
                  SubdomainLabel.MOST_CHARS,
                  asked.prefix()));
    }
    String scheme = request.header("x-forwarded-proto").startsWith("https") ? "https" : "http";
    String rest = asked.rest().isEmpty() ? "/" : asked.rest();
    return Redirect.keepingQuery(
        301, scheme + "://" + subdomain + "." + parent + port + rest, request);
  }

  /** For a browser that has this gateway as its handler of ipfs:// and ipns:// links. */
  private static Response toPathOf(String uri) {
    Matcher parts = IPFS_URI.matcher(uri);
    if (!parts.matches()) {
      throw new Refusal(400, "uri must begin with ipfs:// or ipns://");
    }
    return Redirect.to(301, "/" + parts.group(1) + "/" + Escapes.printable(parts.group(2)));
  }

  private Name.@Nullable Domain domainOrNull(String host) {
    try {
      return source.fetchesOthers() && RequestedHost.mayBeDomain(host)
          ? new Name.Domain(host)
          : null;
    } catch (MalformedException notADomain) {
      return null;
    }
  }
}

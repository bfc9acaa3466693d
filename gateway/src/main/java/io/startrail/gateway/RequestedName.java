package io.startrail.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.http.Request;
import io.startrail.names.Name;
import io.startrail.names.SubdomainLabel;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The content that a request asks for, before its name is resolved.
 *
 * @param spelling the CID, IPNS key or domain, as the client wrote it
 * @param asked the segments after the name
 * @param isHost whether the name came in the Host header, and is not in the URL's path
 */
record RequestedName(
    Name name, String spelling, List<String> asked, boolean isHost, boolean endsInSlash) {

  /** Proxies refuse a response with much longer headers. */
  private static final int LONGEST_URI = 8192;

  /** From a path of the form /ipfs/CID/… or /ipns/NAME/…. */
  static RequestedName inPath(Request request) {
    List<String> segments = RequestedPath.segments(Escapes.fromUrl(request.path()));
    if (segments.size() < 2 || !List.of("ipfs", "ipns").contains(segments.get(0))) {
      throw new Refusal(404, "this IPFS gateway serves /ipfs/CID and /ipns/NAME");
    }
    String spelling = segments.get(1);
    return new RequestedName(
        parse(segments.get(0), spelling, Name::parseIpns),
        spelling,
        segments.subList(2, segments.size()),
        false,
        request.path().endsWith("/"));
  }

  /** From a host's start of the form CID.ipfs or NAME.ipns. */
  static RequestedName inSubdomain(String subdomain, Request request) {
    int dot = subdomain.lastIndexOf('.');
    String label = subdomain.substring(0, dot);
    return inHost(parse(subdomain.substring(dot + 1), label, SubdomainLabel::parseIpns), request);
  }

  /**
   * On a site's own host, /ipfs/ is an ordinary directory of the site. Otherwise anybody's script
   * could run in the site's origin.
   */
  static RequestedName inHost(Name name, Request request) {
    return new RequestedName(
        name,
        name.text(),
        RequestedPath.segments(Escapes.fromUrl(request.path())),
        true,
        request.path().endsWith("/"));
  }

  /** Such as /ipfs/CID, percent-encoded. */
  String prefix() {
    return "/" + namespace() + "/" + Escapes.url(spelling);
  }

  /** The path after the name, percent-encoded. */
  String rest() {
    return Escapes.path(asked) + (endsInSlash ? "/" : "");
  }

  /** The value of the Ipfs-Uri header, which has one spelling for each name. Null if too long. */
  @Nullable String uri() {
    String root =
        name instanceof Name.Fixed fixed
            ? Cid.v1(fixed.cid().codec(), fixed.cid().multihash()).toString()
            : name.text();
    String uri = namespace() + "://" + root + Escapes.url(asked) + (endsInSlash ? "/" : "");
    return uri.length() > LONGEST_URI ? null : uri;
  }

  private String namespace() {
    return name instanceof Name.Fixed ? "ipfs" : "ipns";
  }

  private static Name parse(String namespace, String text, Function<String, Name> parseIpns) {
    try {
      return namespace.equals("ipfs") ? new Name.Fixed(Cid.parse(text)) : parseIpns.apply(text);
    } catch (MalformedException e) {
      throw new Refusal(
          400,
          "invalid path \"/%s/%s\": %s".formatted(namespace, Escapes.url(text), e.getMessage()));
    }
  }
}

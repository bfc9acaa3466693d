package io.startrail.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.http.Request;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The content that a request asks for, read from its Host header and its URL's path.
 *
 * <p>If the followed name example.org points to /ipfs/ROOT/site, then /ipns/example.org/a.png has
 * the asked segments [a.png], and [site, a.png] from the root.
 *
 * @param name the CID, IPNS key or domain, as the client wrote it
 * @param asked the segments after the name
 * @param fromRoot all the segments to follow from the root
 * @param ttl how long a client may cache what the name points to, or null for a CID
 * @param isHost whether the name came in the Host header, and is not in the URL's path
 */
record RequestedPath(
    String name,
    List<String> asked,
    Cid root,
    List<String> fromRoot,
    @Nullable Duration ttl,
    boolean isHost,
    boolean endsInSlash) {

  private static final int MOST_SEGMENTS = 256;

  static RequestedPath of(Request request, RequestedHost host, ContentSource source) {
    String path = Escapes.fromUrl(request.path());
    List<String> segments = segments(path);
    boolean endsInSlash = request.path().endsWith("/");
    ContentSource.Site hosted = host.site();
    if (hosted != null && !(host.isAnnounced() && isForBlocks(request, segments))) {
      // On a site's own host, /ipfs/ is an ordinary directory of the site. Otherwise anybody's
      // script could run in the site's origin.
      return ofSite(source, host.name(), hosted, segments, true, endsInSlash);
    }
    if (segments.size() < 2 || !List.of("ipfs", "ipns").contains(segments.get(0))) {
      throw new Refusal(404, "this IPFS gateway serves /ipfs/CID and /ipns/NAME");
    }
    String name = segments.get(1);
    List<String> asked = segments.subList(2, segments.size());
    if (segments.get(0).equals("ipfs")) {
      return new RequestedPath(name, asked, cid(name), asked, null, false, endsInSlash);
    }
    ContentSource.Site site = source.site(name);
    if (site == null) {
      throw new Refusal(404, "this gateway does not follow /ipns/" + Escapes.url(name));
    }
    return ofSite(source, name, site, asked, false, endsInSlash);
  }

  /** Raw blocks and CARs are sent as downloads, which no browser runs. */
  private static boolean isForBlocks(Request request, List<String> segments) {
    return segments.size() >= 2
        && segments.get(0).equals("ipfs")
        && List.of(Format.RAW, Format.CAR).contains(Format.choose(request).format());
  }

  /** The value of the X-Ipfs-Path header. */
  String encoded() {
    return prefix() + Escapes.url(asked) + (endsInSlash ? "/" : "");
  }

  /**
   * The URL's path for a redirect, with no slash at its end. It is rebuilt from the segments, since
   * a browser would read a path such as //other.example as another host.
   */
  String location() {
    return (isHost ? "" : prefix()) + Escapes.url(asked);
  }

  String prefix() {
    return (ttl == null ? "/ipfs/" : "/ipns/") + Escapes.url(name);
  }

  /** Empty for a bare root. */
  String lastSegment() {
    return fromRoot.isEmpty() ? "" : fromRoot.get(fromRoot.size() - 1);
  }

  private static RequestedPath ofSite(
      ContentSource source,
      String name,
      ContentSource.Site site,
      List<String> asked,
      boolean isHost,
      boolean endsInSlash) {
    Cid root = site.root();
    if (root == null && source.deniesName(name, "")) {
      throw Refusal.denied();
    } else if (root == null) {
      throw new Refusal(503, "/ipns/" + Escapes.url(name) + " has not been resolved yet");
    }
    List<String> fromRoot = segments(site.path());
    fromRoot.addAll(asked);
    return new RequestedPath(name, asked, root, fromRoot, site.ttl(), isHost, endsInSlash);
  }

  /**
   * Removes empty, "." and ".." segments, so that no spelling of a path evades a denylist's rule.
   */
  private static List<String> segments(String path) {
    List<String> segments = new ArrayList<>();
    for (String segment : path.split("/", -1)) {
      if (segment.equals("..")) {
        if (segments.isEmpty()) {
          throw new Refusal(400, "the path climbs above its root");
        }
        segments.remove(segments.size() - 1);
      } else if (!segment.isEmpty() && !segment.equals(".")) {
        segments.add(segment);
      }
    }
    if (segments.size() > MOST_SEGMENTS) {
      throw new Refusal(414, "a path has at most " + MOST_SEGMENTS + " segments");
    }
    return segments;
  }

  private static Cid cid(String text) {
    try {
      return Cid.parse(text);
    } catch (MalformedException e) {
      throw new Refusal(400, Escapes.url(text) + " is not a CID: " + e.getMessage());
    }
  }
}

package io.startrail.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.dag.PathWalk;
import io.startrail.names.ContentPath;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The content that a request asks for, once its name is resolved.
 *
 * <p>If the name example.org points to /ipfs/ROOT/site, then /ipns/example.org/a.png has the asked
 * segments [a.png], and [site, a.png] from the root.
 *
 * @param fromRoot all the segments to follow from the root
 * @param ttl how long a client may cache what the name points to, or null for a CID
 * @param via as in {@link ContentSource.Site}
 */
record RequestedPath(
    RequestedName named,
    Cid root,
    List<String> fromRoot,
    @Nullable Duration ttl,
    List<ContentPath> via) {
  private static final int MOST_SEGMENTS = 256;
  private static final String IMMUTABLE = "public, max-age=29030400, immutable";

  static RequestedPath ofCid(RequestedName named, Cid root) {
    return new RequestedPath(named, root, named.asked(), null, List.of());
  }

  static RequestedPath ofSite(RequestedName named, ContentSource.Site site, ContentSource source) {
    Cid root = site.root();
    if (root == null && source.deniesName(named.name().text(), "")) {
      throw Refusal.denied();
    } else if (root == null) {
      throw new Refusal(503, named.prefix() + " has not been resolved yet");
    }
    List<String> fromRoot = segments(site.path());
    fromRoot.addAll(named.asked());
    return new RequestedPath(named, root, fromRoot, site.ttl(), site.via());
  }

  /**
   * Removes empty, "." and ".." segments, so that no spelling of a path evades a denylist's rule.
   */
  static List<String> segments(String path) {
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

  /** Another path below the same name. */
  RequestedPath at(List<String> other, boolean withSlash) {
    List<String> all = new ArrayList<>(fromRoot.subList(0, fromRoot.size() - asked().size()));
    all.addAll(other);
    return new RequestedPath(
        new RequestedName(named.name(), named.spelling(), other, named.isHost(), withSlash),
        root,
        all,
        ttl,
        via);
  }

  List<String> asked() {
    return named.asked();
  }

  boolean endsInSlash() {
    return named.endsInSlash();
  }

  String cacheControl() {
    return ttl == null ? IMMUTABLE : "public, max-age=" + ttl.toSeconds();
  }

  /** The value of the X-Ipfs-Path header. */
  String encoded() {
    return named.prefix() + Escapes.url(asked()) + (endsInSlash() ? "/" : "");
  }

  /** For people to read. It is not escaped. */
  String text() {
    return named.prefix() + "/" + String.join("/", asked());
  }

  /**
   * The URL's path for a redirect, with no slash at its end. It is rebuilt from the segments, since
   * a browser would read a path such as //other.example as another host.
   */
  String location() {
    return (named.isHost() ? "" : named.prefix()) + Escapes.path(asked());
  }

  /** Empty for a bare root. */
  String lastSegment() {
    return fromRoot.isEmpty() ? "" : fromRoot.get(fromRoot.size() - 1);
  }

  /**
   * Checks the path, and then the suffix, against the denylist. A rule may start at any name or at
   * any CID along the path, so each is tried with the segments that follow it.
   */
  void refuseIfDenied(ContentSource source, List<PathWalk.Root> reached, List<String> suffix) {
    if (ttl != null && source.deniesName(named.name().text(), joined(asked(), 0, suffix))) {
      throw Refusal.denied();
    }
    for (ContentPath step : via) {
      List<String> below = Stream.concat(step.segments().stream(), asked().stream()).toList();
      if (source.deniesName(step.name().text(), joined(below, 0, suffix))) {
        throw Refusal.denied();
      }
    }
    for (PathWalk.Root each : reached) {
      if (source.denies(each.cid(), joined(fromRoot, each.segments(), suffix))) {
        throw Refusal.denied();
      }
    }
  }

  private static String joined(List<String> segments, int from, List<String> suffix) {
    List<String> rest = new ArrayList<>(segments.subList(from, segments.size()));
    rest.addAll(suffix);
    return String.join("/", rest);
  }
}

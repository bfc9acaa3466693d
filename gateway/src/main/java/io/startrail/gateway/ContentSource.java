package io.startrail.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What the gateway needs from a cache. Called from several threads. No method may block, and any
 * may throw {@link Unavailable}.
 */
public interface ContentSource {
  enum Kind {
    CONTENT,
    /** The gateway needs to know what the block is, and sends none of it. It waits only briefly. */
    PEEK,
    /** A peer's request for a bare raw block is a want: by GET for it, by HEAD for word of it. */
    WANT_BLOCK,
    WANT_HAVE
  }

  /**
   * A block that was reached by verified links from the root.
   *
   * @param entity the root of the file or directory that the block is a part of
   * @param cachedOnly the client forbids a fetch
   */
  record Ask(Cid root, Cid entity, Cid block, InetAddress client, boolean cachedOnly, Kind kind) {}

  /**
   * What a name points to. For a followed one, that is the version being served.
   *
   * @param root null until the name has been resolved
   * @param path empty, or where below the root the name points
   * @param via the names that it leads through, each with the path below it
   */
  record Site(@Nullable Cid root, String path, Duration ttl, List<ContentPath> via) {
    public Site(@Nullable Cid root, String path, Duration ttl) {
      this(root, path, ttl, List.of());
    }
  }

  /**
   * What a response is about, for the counts of readers, bytes and paths.
   *
   * @param name the IPNS key or domain that the client asked by, or null if it gave a CID
   * @param path the segments from the root, ending in index.html if that stands in for a directory
   * @param entity the file or directory that is sent
   * @param isRead whether the client begins to read it: not for a redirect or a later range of a
   *     file
   */
  record Served(
      Cid root,
      @Nullable String name,
      List<String> path,
      Cid entity,
      InetAddress client,
      boolean isRead) {}

  /** Gives verified bytes, or fails with {@link Unavailable}. Cancelled if the client leaves. */
  CompletableFuture<byte[]> block(Ask ask);

  /**
   * A GET is being answered with content. Returns what is to be told the size of each piece of the
   * body as it goes to the client. Neither ever throws.
   */
  IntConsumer onResponse(Served served);

  /** Null unless this IPNS key or domain is followed. It starts no lookup. */
  @Nullable Site site(String name);

  /** Looks up a name that is not followed, or fails with {@link Unavailable}. */
  CompletableFuture<Site> resolve(Name name, InetAddress client);

  /** The key's newest valid record. Fails as {@link #resolve} does. */
  CompletableFuture<IpnsRecord> record(Name.Key key, InetAddress client);

  /** Whether a client may have names resolved that are not followed. */
  boolean fetchesOthers();

  /** The domains that the operator lists, under which each site has a subdomain. */
  List<String> subdomainParents();

  /** The host in the URL at which the node tells peers to fetch blocks. Null if it has none. */
  @Nullable String publicHost();

  /** Throws {@link Unavailable} while the cache is off or only observes. */
  void requireServing();

  /** The path has no slash at either end, and is empty for the root itself. */
  boolean denies(Cid root, String path);

  boolean deniesName(String name, String path);
}

package io.startrail.cache.site.follow;

import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The IPNS names that this cache signs. The defaults are those of a cache that signs none. */
public interface OwnNames {
  OwnNames NONE = new OwnNames() {};

  default boolean signs(Name.Key name) {
    return false;
  }

  /** Null until the name has a version. */
  default @Nullable IpnsRecord recordOf(Name.Key name) {
    return null;
  }

  /** A record of the name has turned up, which another holder of the key may have signed. */
  default void consider(Name.Key name, IpnsRecord record) {}

  /** Searches for such records. */
  default void lookUpNow(Name.Key name) {}

  default List<String> problemsOf(Name.Key name) {
    return List.of();
  }
}

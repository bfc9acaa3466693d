package io.startrail.cache.upload.api;

import io.startrail.bitswap.Cid;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a publisher wants kept. One that is too large to save throws {@link Refused}.
 *
 * @param name the publisher's own note, or empty
 * @param site if given, the pin is a version of this site, whose name moves to it once it is whole
 * @param origins multiaddrs to fetch from. Those that cannot be used are passed over
 * @param meta kept for the publisher, and given back as it came
 */
public record PinRequest(
    Cid root,
    String name,
    @Nullable SiteLabel site,
    List<String> origins,
    Map<String, String> meta) {
  public static final int MOST_NAME_CHARS = 255;
  private static final int MOST_ORIGINS = 20;
  private static final int MOST_META_ENTRIES = 1000;
  private static final int MOST_CHARS = 16 << 10;

  public PinRequest {
    origins = List.copyOf(origins);
    meta = Map.copyOf(meta);
    check(name.codePointCount(0, name.length()), MOST_NAME_CHARS, "characters in its name");
    check(origins.size(), MOST_ORIGINS, "origins");
    check(meta.size(), MOST_META_ENTRIES, "entries in its meta");
    check(
        String.join("", origins).length()
            + String.join("", meta.keySet()).length()
            + String.join("", meta.values()).length(),
        MOST_CHARS,
        "characters in its origins and meta");
  }

  public static PinRequest of(Cid root, String name, @Nullable SiteLabel site) {
    return new PinRequest(root, name, site, List.of(), Map.of());
  }

  private static void check(int count, int most, String what) {
    if (count > most) {
      throw new Refused(Refused.Reason.INVALID, "a pin may have at most " + most + " " + what);
    }
  }
}

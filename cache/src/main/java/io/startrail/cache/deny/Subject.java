package io.startrail.cache.deny;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.names.Name;

/**
 * The CID or name at the start of a content path, spelled as each kind of rule needs it.
 *
 * @param text as in a plain rule and in a modern double hash
 * @param legacy as in a legacy double hash
 */
record Subject(String text, String legacy) {
  /** The subject of rules that name only a path. */
  static final String ANY = "";

  private static final long LIBP2P_KEY = 0x72;

  static Subject of(Multihash root, long codec) {
    return new Subject(root.toString(), Cid.v1(codec, root).toString());
  }

  /** Takes a key in any spelling or a domain, with or without /ipns/ before it. */
  static Subject ofName(String text) {
    String name = text.replaceFirst("^/ipns/", "");
    try {
      Name parsed = Name.parseIpns(name);
      if (parsed instanceof Name.Key key) {
        return of(key.id().multihash(), LIBP2P_KEY);
      }
      name = parsed.toString().substring("/ipns/".length());
    } catch (MalformedException e) {
      // No site has such a name, so its rule is reported as having no effect.
    }
    return new Subject("/ipns/" + name, name);
  }
}

package io.startrail.names;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A name, and the directory entries to follow from it. {@link #parse} reads what it prints. */
public record ContentPath(Name name, List<String> segments) {
  static final int MAX_CHARS = 4096;

  public ContentPath {
    segments = List.copyOf(segments);
    for (String segment : segments) {
      if (segment.isEmpty() || segment.equals(".") || segment.equals("..")) {
        throw new MalformedException("its path has an empty, . or .. segment");
      }
      if (segment.chars().anyMatch(c -> c == '/' || Character.isISOControl(c))) {
        throw new MalformedException("its path has a control character or an encoded slash");
      }
    }
  }

  public static ContentPath of(Cid cid) {
    return of(new Name.Fixed(cid));
  }

  public static ContentPath of(Name name) {
    return new ContentPath(name, List.of());
  }

  /**
   * Reads {@code /ipfs/…} or {@code /ipns/…}, as records hold them. Throws {@link
   * MalformedException}, whose message gives the cause and does not repeat the text.
   */
  public static ContentPath parse(String text) {
    if (text.length() > MAX_CHARS) {
      throw new MalformedException("it is longer than " + MAX_CHARS + " characters");
    }
    if (!text.startsWith("/")) {
      throw new MalformedException("it does not begin with /ipfs/ or /ipns/");
    }
    return fromParts(split(text));
  }

  /**
   * Reads whatever people paste: a path, a bare CID, key or domain, an {@code ipfs://} or {@code
   * ipns://} link, or a gateway's URL. Throws as {@link #parse} does.
   */
  public static ContentPath parsePasted(String text) {
    return PastedText.read(text, false);
  }

  /**
   * As {@link #parsePasted}, for a caller that can try out which reading exists. There are two if
   * the text may be a piece of a URL: {@code /ipfs/CID/a%20b?x} names the entry "a%20b?x", or else
   * "a b". A bare multihash is read too.
   */
  public static List<ContentPath> readingsOf(String text) {
    return PastedText.readings(text);
  }

  /** This path, continued by more entries. */
  public ContentPath resolve(List<String> more) {
    List<String> all = new ArrayList<>(segments);
    all.addAll(more);
    return new ContentPath(name, all);
  }

  /** The same, for entries between slashes. */
  public ContentPath resolve(String more) {
    return resolve(split(more));
  }

  static List<String> split(String path) {
    return Arrays.stream(path.split("/", -1)).filter(part -> !part.isEmpty()).toList();
  }

  static boolean isNamespace(String part) {
    return part.equals("ipfs") || part.equals("ipns");
  }

  static ContentPath fromParts(List<String> parts) {
    if (parts.isEmpty() || !isNamespace(parts.get(0))) {
      throw new MalformedException("it does not begin with /ipfs/ or /ipns/");
    }
    if (parts.size() == 1) {
      throw new MalformedException("nothing follows /" + parts.get(0) + "/");
    }
    Name name =
        parts.get(0).equals("ipfs") ? Name.Fixed.parse(parts.get(1)) : Name.parseIpns(parts.get(1));
    return new ContentPath(name, parts.subList(2, parts.size()));
  }

  @Override
  public String toString() {
    return segments.isEmpty() ? name.toString() : name + "/" + String.join("/", segments);
  }
}

package io.startrail.names;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import java.net.URL;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the content path in what a browser, a terminal or a DNS console lets people copy. */
final class PastedText {
  private static final String WRAPPING = "[\\s\\p{Z}\\p{Cf}\"'`<>\u2018\u2019\u201c\u201d]+";
  private static final Pattern NOISE =
      Pattern.compile("^(" + WRAPPING + ")?(dnslink=|dweb:)?|" + WRAPPING + "$");
  private static final Pattern URL =
      Pattern.compile("([a-zA-Z][a-zA-Z0-9+.-]*)://([^?#]*)([?#].*)?", Pattern.DOTALL);
  private static final Pattern QUERY_OR_FRAGMENT = Pattern.compile("[?#]");
  private static final Pattern DOMAIN_AT_GATEWAY = Pattern.compile("(.+\\..+)\\.ipns\\.(.+)");
  private static final Pattern SUBDOMAIN = Pattern.compile("([^.]+)\\.(ipfs|ipns)\\..+");

  /** The shortest CID of a real hash, in base64. No ordinary host's first label is as long. */
  private static final int SHORTEST_CID = 33;

  private PastedText() {}

  /** See {@link ContentPath#readingsOf}. */
  static List<ContentPath> readings(String pasted) {
    Set<ContentPath> readings = new LinkedHashSet<>();
    MalformedException refusal = null;
    for (boolean asUrl : List.of(false, true)) {
      try {
        readings.add(read(pasted, asUrl));
      } catch (MalformedException e) {
        refusal = refusal == null ? e : refusal;
      }
    }
    if (refusal == null || !readings.isEmpty()) {
      return List.copyOf(readings);
    }
    Cid block = pasted.length() > ContentPath.MAX_CHARS ? null : CidSpellings.read(pasted.strip());
    if (block == null) {
      throw refusal;
    }
    return List.of(ContentPath.of(block));
  }

  /** With {@code asUrl}, all that can be a part of a gateway's URL is taken for one. */
  static ContentPath read(String pasted, boolean asUrl) {
    if (pasted.length() > ContentPath.MAX_CHARS) {
      throw new MalformedException("it is longer than " + ContentPath.MAX_CHARS + " characters");
    }
    String text = NOISE.matcher(pasted).replaceAll("");
    if (text.isEmpty()) {
      throw new MalformedException("it is empty");
    }
    Matcher url = URL.matcher(text);
    if (url.matches()) {
      return fromUrl(url.group(1).toLowerCase(Locale.ROOT), decoded(url.group(2)), asUrl);
    }
    List<String> parts =
        asUrl ? decoded(QUERY_OR_FRAGMENT.split(text, 2)[0]) : ContentPath.split(text);
    if (text.startsWith("/") || parts.isEmpty() || ContentPath.isNamespace(parts.get(0))) {
      return ContentPath.fromParts(parts);
    }
    String first = parts.get(0);
    if (first.contains(".") || first.contains(":")) {
      return read("https://" + text, asUrl);
    }
    return new ContentPath(bare(first), parts.subList(1, parts.size()));
  }

  private static ContentPath fromUrl(String scheme, List<String> parts, boolean asUrl) {
    if (parts.isEmpty()) {
      throw new MalformedException("nothing follows ://");
    }
    if (scheme.equals("http") || scheme.equals("https")) {
      return fromGateway(parts.get(0), parts.subList(1, parts.size()), asUrl);
    }
    if (!ContentPath.isNamespace(scheme)) {
      throw new MalformedException("a link begins with ipfs://, ipns://, https:// or http://");
    }
    List<String> all = new ArrayList<>(parts);
    // Some tools write ipfs://ipfs/CID.
    if (!all.get(0).equals(scheme)) {
      all.add(0, scheme);
    }
    return ContentPath.fromParts(all);
  }

  private static ContentPath fromGateway(String authority, List<String> path, boolean asUrl) {
    String host = authority.replaceFirst("^.*@", "").replaceFirst(":\\d*$", "");
    Name inSubdomain = inSubdomain(host.toLowerCase(Locale.ROOT));
    if (inSubdomain != null) {
      return new ContentPath(inSubdomain, path);
    }
    // Without TLS a gateway leaves a domain as it is, as in example.org.ipns.localhost.
    Matcher atGateway = DOMAIN_AT_GATEWAY.matcher(host.toLowerCase(Locale.ROOT));
    if (atGateway.matches() && (asUrl || atGateway.group(2).equals("localhost"))) {
      return new ContentPath(new Name.Domain(atGateway.group(1)), path);
    }
    return !path.isEmpty() && ContentPath.isNamespace(path.get(0))
        ? ContentPath.fromParts(path)
        : new ContentPath(new Name.Domain(host), path);
  }

  /** Null for a host such as docs.ipfs.example, which only looks like a subdomain gateway. */
  private static @Nullable Name inSubdomain(String host) {
    Matcher subdomain = SUBDOMAIN.matcher(host);
    if (!subdomain.matches()) {
      return null;
    }
    String label = subdomain.group(1);
    boolean ipns = subdomain.group(2).equals("ipns");
    if (ipns && label.contains("-")) {
      return SubdomainLabel.parseIpns(label);
    }
    if (label.length() < SHORTEST_CID) {
      return null;
    }
    return ipns ? Name.Key.parse(label) : Name.Fixed.parse(label);
  }

  /** A bare Qm… is read as content. It could be an old RSA key too, which needs its /ipns/. */
  private static Name bare(String text) {
    try {
      return text.startsWith("1") || Cid.parse(text).codec() == Name.Key.CODEC
          ? Name.Key.parse(text)
          : Name.Fixed.parse(text);
    } catch (MalformedException e) {
      throw new MalformedException("it is not a CID, an IPNS key, a domain or a link to one");
    }
  }

  private static List<String> decoded(String path) {
    try {
      return ContentPath.split(path).stream()
          .map(part -> URLDecoder.decode(part.replace("+", "%2B"), UTF_8))
          .toList();
    } catch (IllegalArgumentException e) {
      throw new MalformedException("it has a % that two hex digits do not follow");
    }
  }
}

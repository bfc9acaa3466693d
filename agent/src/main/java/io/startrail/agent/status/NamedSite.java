package io.startrail.agent.status;

import io.startrail.bitswap.MalformedException;
import io.startrail.cache.report.SiteListing;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.site.SiteText;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.http.HttpError;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The site that a request names, by a label or by anything pasted.
 *
 * @param reports of the followed sites that it stands for. A CID may be followed in several
 *     spellings, or in none
 */
record NamedSite(ContentPath path, List<SiteReport> reports) {
  /** Throws {@link HttpError} if the text can name no site. */
  static NamedSite find(String text, List<SiteReport> sites) {
    if (text.isBlank()) {
      throw new HttpError(400, "site is missing");
    }
    try {
      return of(SiteText.parse(text, label -> labelled(label, sites)), sites);
    } catch (MalformedException e) {
      throw new HttpError(404, String.valueOf(e.getMessage()));
    }
  }

  static NamedSite of(ContentPath path, List<SiteReport> sites) {
    String key = keyOf(path);
    return new NamedSite(
        path, sites.stream().filter(site -> keyOf(nameOf(site)).equals(key)).toList());
  }

  /** Throws {@link HttpError} if there is none. */
  SiteReport followed() {
    if (reports.isEmpty()) {
      throw new HttpError(404, path + " is not a followed site; startrail sites lists them");
    }
    return reports.stream()
        .filter(site -> nameOf(site).equals(path))
        .findFirst()
        .orElse(reports.get(0));
  }

  Stream<SiteListing> listings(SiteListing.Source source) {
    return reports.stream()
        .flatMap(site -> site.listings().stream())
        .filter(listing -> listing.source() == source);
  }

  /** Null unless it is an own site. */
  @Nullable SiteLabel label() {
    String label = reports.isEmpty() ? null : followed().label();
    return label == null ? null : new SiteLabel(label);
  }

  /** An own site's versions, or the pins of a CID. */
  boolean isKeptBy(Pin pin) {
    SiteLabel label = label();
    return label == null
        ? keyOf(path).equals(keyOf(ContentPath.of(pin.root())))
        : label.equals(pin.request().site());
  }

  /** As the operator knows it. */
  @Override
  public String toString() {
    return Objects.toString(label(), path.toString());
  }

  private static ContentPath nameOf(SiteReport site) {
    return ContentPath.parse(site.name());
  }

  /** The same for a CIDv0 and its CIDv1. */
  private static String keyOf(ContentPath path) {
    return path.name() instanceof Name.Fixed fixed
        ? fixed.cid().multihash() + "/" + String.join("/", path.segments())
        : path.toString();
  }

  /** The name of the own site that has this label, or null. */
  static @Nullable ContentPath labelled(String label, List<SiteReport> sites) {
    return sites.stream()
        .filter(site -> label.equals(site.label()))
        .map(NamedSite::nameOf)
        .findFirst()
        .orElse(null);
  }
}

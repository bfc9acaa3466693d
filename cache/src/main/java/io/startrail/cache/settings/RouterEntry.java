package io.startrail.cache.settings;

import io.startrail.retrieval.client.ScopedUrl;

/** One entry of {@code DelegatedRouters}: a URL without /routing/v1, and what is asked there. */
public record RouterEntry(ScopedUrl url, boolean hasProviders, boolean hasNames) {
  /** As a config spells it. */
  @Override
  public String toString() {
    if (hasProviders && hasNames) {
      return url.toString();
    }
    return url + "/routing/v1/" + (hasProviders ? "providers" : hasNames ? "ipns" : "peers");
  }
}
